#include "files/records.h"

#include "files/formats.h"

#include <string.h>

enum { LONGEST_LINE = MOST_LINE_MB << 20, MOST_LINES_AHEAD_IN_QUOTES = 20 };
enum { LONGEST_OPENING = 8 << 20 };

void records_start(records *reader, char separator, record_place place) {
    reader->fields.separator = separator;
    reader->next = place;
    reader->at_end = reader->bad_quotes = false;
}

void records_replay(records *reader, record_place place) {
    text_free(&reader->pending);
    reader->pending = reader->opening;
    reader->opening = (text){0};
    text *pending = &reader->pending;
    while (pending->length && pending->bytes[pending->length - 1] != '\n')
        pending->length--;
    place.offset = smaller(place.offset, pending->length);
    records_start(reader, reader->fields.separator, place);
}

static bool read_more(records *reader, problem *why) {
    text *pending = &reader->pending;
    if (!reader->looking_ahead && reader->next.offset) {
        pending->length -= reader->next.offset;
        memmove(pending->bytes, pending->bytes + reader->next.offset, pending->length);
        reader->next.offset = 0;
    }
    size_t before = pending->length;
    if (!decoder_read(reader->decoded, pending, why))
        return false;
    reader->bytes_read += pending->length - before;
    reader->drained = pending->length == before;
    if (reader->drained && before && pending->bytes[before - 1] != '\n')
        text_put(pending, "\n");
    if (pending->length > before && reader->opening.length < LONGEST_OPENING)
        text_add(&reader->opening, pending->bytes + before, pending->length - before);
    return pending->failed ? NO_MEMORY(why) : source_size_allowed(reader->bytes_read, why);
}

/* Finds the length of the next line with its end; 0 if there is none. */
static bool find_line(records *reader, size_t *length, problem *why) {
    for (size_t searched = 0;;) {
        size_t available = reader->pending.length - reader->next.offset;
        const char *start = text_string(&reader->pending) + reader->next.offset;
        const char *end = memchr(start + searched, '\n', available - searched);
        *length = end ? (size_t)(end - start) + 1 : available;
        if (*length > LONGEST_LINE)
            return BAD_INPUT(why, "line %zu is longer than the limit of %d MB",
                             reader->next.lines_before + 1, MOST_LINE_MB);
        if (end || reader->drained)
            return true;
        searched = available;
        if (!read_more(reader, why))
            return false;
    }
}

static bool bad_quotes(records *reader, bool unclosed, problem *why) {
    reader->bad_quotes = true;
    if (unclosed || reader->next.lines_before > reader->line)
        return BAD_INPUT(why, "line %zu opens a quotation mark that is not closed", reader->line);
    return BAD_INPUT(why,
                     "line %zu has a stray quotation mark; a field that holds one must be in "
                     "quotes, with the mark doubled",
                     reader->line);
}

bool records_next(records *reader, problem *why) {
    reader->line = reader->next.lines_before + 1;
    reader->count = reader->filled = 0;
    reader->bad_quotes = false;
    fields_clear(&reader->fields);
    for (size_t total = 0, lines = 0, length; !lines || reader->fields.in_quotes;
         total += length, lines++) {
        if (!find_line(reader, &length, why))
            return false;
        reader->at_end = !length && !total;
        if (reader->at_end)
            return true;
        if (!length || total > LONGEST_LINE ||
            (reader->looking_ahead && lines > MOST_LINES_AHEAD_IN_QUOTES))
            return bad_quotes(reader, true, why);
        if (++reader->next.lines_before > MOST_ROWS)
            return BAD_INPUT(why, "it has more than the limit of %d lines", MOST_ROWS);
        const char *line = reader->pending.bytes + reader->next.offset;
        if (fields_split(&reader->fields, line, length - 1) == LINE_HAS_STRAY_QUOTE)
            return bad_quotes(reader, false, why);
        if (reader->fields.bytes.failed)
            return NO_MEMORY(why);
        reader->next.offset += length;
    }
    reader->count = reader->fields.count;
    reader->filled = reader->fields.filled;
    return true;
}

void records_free(records *reader) {
    fields_free(&reader->fields);
    text_free(&reader->pending);
    text_free(&reader->opening);
}
