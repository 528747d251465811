#include "files/fields.h"

#include <stdlib.h>
#include <string.h>

void fields_clear(field_list *list) {
    text_clear(&list->bytes);
    list->count = list->filled = 0;
    list->in_quotes = false;
}

static void note_field(field_list *list, size_t start, size_t length) {
    if (!memory_reserve(&list->starts, &list->capacity, list->count + 1, sizeof(size_t))) {
        list->bytes.failed = true;
        return;
    }
    list->starts[list->count++] = start;
    if (length)
        list->filled = list->count;
}

static bool is_padding(const field_list *list, char c) {
    return (c == ' ' || c == '\t') && c != list->separator;
}

/* A line without quotes, as nearly all are, is copied once and cut in place. */
static void split_plain(field_list *list, const char *line, size_t length) {
    text_add(&list->bytes, line, length);
    for (size_t start = 0, next; start <= length && !list->bytes.failed; start = next) {
        char *bytes = list->bytes.bytes,
             *mark = memchr(bytes + start, list->separator, length - start);
        size_t end = mark ? (size_t)(mark - bytes) : length;
        next = end + 1;
        while (start < end && is_padding(list, bytes[start]))
            start++;
        while (start < end && is_padding(list, bytes[end - 1]))
            end--;
        bytes[end] = '\0';
        if (start < end || list->separator != ' ')
            note_field(list, start, end - start);
    }
}

static void end_field(field_list *list, size_t start) {
    note_field(list, start, list->bytes.length - start);
    text_add(&list->bytes, "", 1);
}

/* These two return where the field ends, or NULL if a quotation mark is astray. */
static const char *take_quoted(field_list *list, const char *at, const char *end) {
    for (const char *mark; (mark = memchr(at, '"', (size_t)(end - at))); at = mark + 2) {
        bool is_doubled = mark + 1 < end && mark[1] == '"';
        text_add(&list->bytes, at, (size_t)(mark - at) + is_doubled);
        if (is_doubled)
            continue;
        list->in_quotes = false;
        end_field(list, list->opened_at);
        for (at = mark + 1; at < end && is_padding(list, *at);)
            at++;
        return at == end || *at == list->separator ? at : NULL;
    }
    text_add(&list->bytes, at, (size_t)(end - at));
    text_put(&list->bytes, "\n");
    return end;
}

static const char *take_field(field_list *list, const char *at, const char *end) {
    while (at < end && is_padding(list, *at))
        at++;
    list->opened_at = list->bytes.length;
    list->in_quotes = at < end && *at == '"';
    if (list->in_quotes)
        return take_quoted(list, at + 1, end);
    const char *mark = memchr(at, list->separator, (size_t)(end - at)), *last = mark ? mark : end;
    while (last > at && is_padding(list, last[-1]))
        last--;
    text_add(&list->bytes, at, (size_t)(last - at));
    if (last > at || list->separator != ' ')
        end_field(list, list->opened_at);
    return memchr(at, '"', (size_t)(last - at)) ? NULL : mark ? mark : end;
}

line_ending fields_split(field_list *list, const char *line, size_t length) {
    const char *end = line + length;
    if (!list->in_quotes && !memchr(line, '"', length)) {
        split_plain(list, line, length);
        return LINE_ENDS_RECORD;
    }
    const char *at = (list->in_quotes ? take_quoted : take_field)(list, line, end);
    while (at && at < end)
        at = take_field(list, at + 1, end);
    return !at ? LINE_HAS_STRAY_QUOTE : list->in_quotes ? LINE_ENDS_IN_QUOTES : LINE_ENDS_RECORD;
}

void fields_free(field_list *list) {
    text_free(&list->bytes);
    free(list->starts);
}
