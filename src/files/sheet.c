#include "files/sheet.h"

#include "files/fields.h"
#include "fit/table/cell.h"

#include <string.h>

static bool is_blank(const char *line) {
    line += strspn(line, " \t;,");
    return *line == '\n' || *line == '#' || !*line || text_starts(line, "sep=");
}

static const char *next_line(const char *line) {
    line += strcspn(line, "\n");
    return line + (*line != 0);
}

/* By the last line, since the first may be a title. A comma between spaced numbers is decimal. */
static char find_separator(const char *source) {
    const char *last = source;
    for (const char *line = source; *line; line = next_line(line))
        last = is_blank(line) ? last : line;
    for (const char *mark = "\t;,"; *mark; mark++) {
        bool quoted = false;
        for (const char *at = last; *at && *at != '\n'; quoted ^= *at++ == '"')
            if (*at == *mark && !quoted)
                return *mark;
    }
    return ' ';
}

static bool add_row(text_sheet *out, arena *memory, const field_list *fields, size_t line) {
    sheet_row *rows = arena_grow(memory, out->rows, out->count, sizeof *rows);
    char *bytes = arena_copy(memory, fields->bytes.bytes, fields->bytes.length);
    char **starts = ARENA_NEW(memory, char *, fields->filled);
    if (memory->failed)
        return false;
    for (size_t k = 0; k < fields->filled; k++)
        starts[k] = cell_tidy(bytes + fields->starts[k]);
    out->rows = rows;
    rows[out->count++] = (sheet_row){starts, fields->filled, line};
    return true;
}

bool sheet_split(text_sheet *out, arena *memory, const char *source, problem *why) {
    field_list fields = {.separator = find_separator(source)};
    bool fine = true;
    size_t number = 1;
    *out = (text_sheet){0};
    for (const char *line = source; fine && *line; line = next_line(line), number++) {
        if (is_blank(line))
            continue;
        fields_clear(&fields);
        if (fields_split(&fields, line, strcspn(line, "\n")) != LINE_ENDS_RECORD)
            fine = BAD_INPUT(why, "line %zu has a stray quotation mark", number);
        else if (fields.bytes.failed || (fields.filled && !add_row(out, memory, &fields, number)))
            fine = NO_MEMORY(why);
    }
    fields_free(&fields);
    return fine;
}
