/* Finding a table's columns by name, and reading them. */
#include "fit/table/data_table.h"

#include "fit/table/column.h"
#include "fit/table/source.h"

#include <stdlib.h>
#include <string.h>

bool data_has(const data_table *data, const char *name) {
    for (size_t i = 0; *name && i < data->name_count; i++)
        if (text_same(name, data->names[i]))
            return true;
    return false;
}

static bool unknown_column(const data_table *data, const char *name, problem *why) {
    enum { MOST_NEAR = 5, MOST_LISTED = 15 };
    problem_set(why, EXIT_BAD_INPUT, "%s: no column is named '%.80s'", data->path, name);
    suggestion best = {.typed = name};
    for (size_t i = 0; i < data->name_count; i++)
        suggestion_offer(&best, data->names[i]);
    size_t shown = 0;
    for (size_t i = 0; best.nearest && i < data->name_count && shown < MOST_NEAR; i++) {
        suggestion other = {.typed = name};
        suggestion_offer(&other, data->names[i]);
        if (other.nearest && other.distance == best.distance)
            problem_append(why, "%s'%.60s'", shown++ ? " or " : "; did you mean ", other.nearest);
    }
    problem_append(why, "%s columns are ", shown ? "? The" : "; the");
    for (size_t i = 0; i < smaller(data->name_count, MOST_LISTED); i++)
        problem_append(why, "%s'%.40s'", i ? ", " : "", data->names[i]);
    if (data->name_count > MOST_LISTED)
        problem_append(why, " and %zu more", data->name_count - MOST_LISTED);
    return false;
}

/* An exact match wins over one in another letter case. */
static bool find_column(const data_table *data, const char *name, size_t *position, problem *why) {
    for (int exact = 1; exact >= 0 && *name; exact--) {
        *position = NOT_FOUND;
        for (size_t i = 0; i < data->name_count; i++) {
            if (exact ? strcmp(name, data->names[i]) != 0 : !text_same(name, data->names[i]))
                continue;
            if (*position != NOT_FOUND)
                return BAD_INPUT(why, "%s: columns %zu and %zu are both named '%.80s'; rename one",
                                 data->path, *position + 1, i + 1, name);
            *position = i;
        }
        if (*position != NOT_FOUND)
            return true;
    }
    return unknown_column(data, name, why);
}

data_column *data_select(data_table *data, const char *name, column_kind kind, problem *why) {
    size_t position = 0;
    if (!find_column(data, name, &position, why)) {
        data->unknown_name = data_has(data, name) ? NULL : arena_string(&data->memory, name);
        return NULL;
    }
    for (size_t i = 0; i < data->column_count; i++)
        if (data->columns[i]->position == position && data->columns[i]->kind == kind)
            return data->columns[i];
    return column_create(data, position, kind, why);
}

bool data_read(data_table *data, problem *why) {
    return (data->source->format->read(data, why) &&
            (data->rows || BAD_INPUT(why, "it has column names but no rows of data"))) ||
           source_blame(data, why);
}

void data_peek(data_table *again, const data_table *data) {
    enum { MOST_COLUMNS = 40, MOST_ROWS_SEEN = 100000 };
    problem ignored;
    *again = (data_table){.path = data->path,
                          .row_word = data->row_word,
                          .names = data->names,
                          .name_count = data->name_count,
                          .decimal = DECIMAL_UNKNOWN,
                          .row_limit = MOST_ROWS_SEEN,
                          .source = data->source,
                          .borrows_source = true};
    for (size_t i = 0; i < smaller(data->name_count, MOST_COLUMNS); i++)
        column_create(again, i, COLUMN_TEXT, &ignored);

    /* A failure may leave the last row half stored. */
    if (!again->memory.failed && !data_read(again, &ignored) && again->rows)
        again->rows--;
}

void data_free(data_table *data) {
    data_source *source = data->source;
    if (source && !data->borrows_source) {
        if (source->state)
            source->format->close(source->state);
        decoder_close(source->decoded);
        if (source->owns_file)
            fclose(source->file);
    }
    for (size_t i = 0; i < data->column_count; i++)
        column_free(data->columns[i]);
    free(data->lines);
    arena_free(&data->memory);
    *data = (data_table){0};
}
