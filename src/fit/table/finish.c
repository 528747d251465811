#include "fit/table/finish.h"

#include "fit/table/column.h"
#include "fit/table/progress.h"
#include "fit/table/source.h"

#include <math.h>

static const example *evidence(const data_column *column, decimal_mark mark) {
    const example *first =
        &column->progress->first[mark == DECIMAL_POINT ? NUMBER_POINT : NUMBER_COMMA];
    return first->line ? first : NULL;
}

static decimal_mark mark_shown(data_column *const *columns, size_t count, decimal_mark otherwise) {
    bool point = false, comma = false;
    for (size_t i = 0; i < count; i++) {
        point |= evidence(columns[i], DECIMAL_POINT) != NULL;
        comma |= evidence(columns[i], DECIMAL_COMMA) != NULL;
    }
    return point && comma ? DECIMAL_UNKNOWN
           : point        ? DECIMAL_POINT
           : comma        ? DECIMAL_COMMA
                          : otherwise;
}

static bool check_one_mark(const data_table *data, const data_column *column, problem *why) {
    const example *point = evidence(column, DECIMAL_POINT),
                  *comma = evidence(column, DECIMAL_COMMA);
    if (point && comma)
        return BAD_INPUT(why,
                         "column '%.80s' mixes decimal marks: '%s' on %s %zu and '%s' on %s %zu",
                         column->name, point->cell, data->row_word, point->line, comma->cell,
                         data->row_word, comma->line);
    const example *other = data->decimal == DECIMAL_POINT   ? comma
                           : data->decimal == DECIMAL_COMMA ? point
                                                            : NULL;
    return !other ||
           BAD_INPUT(why, "%s %zu: column '%.80s' has '%s', but --decimal says %s", data->row_word,
                     other->line, column->name, other->cell, other == comma ? "point" : "comma");
}

static bool settle(data_table *data, data_column *column, decimal_mark likely, problem *why) {
    const example *point = &column->progress->first[NUMBER_MAYBE_POINT];
    const example *comma = &column->progress->first[NUMBER_MAYBE_COMMA];
    if (!point->line && !comma->line)
        return true;
    decimal_mark mark = data->decimal;
    if (mark == DECIMAL_UNKNOWN) {
        /* No format makes 1,234 likely enough to be one thing or the other. */
        mark = mark_shown(data->columns, data->column_count, comma->line ? mark : likely);
        mark = mark_shown(&column, 1, mark);
    }
    const example *first = comma->line ? comma : point;
    if (mark == DECIMAL_UNKNOWN)
        return BAD_INPUT(why,
                         "%s %zu: column '%.80s' has '%s', where the %s may mark decimals or "
                         "thousands; give the decimal mark with --decimal point or --decimal comma",
                         data->row_word, first->line, column->name, first->cell,
                         first == comma ? "comma" : "point");
    number_form grouped = mark == DECIMAL_POINT ? NUMBER_MAYBE_COMMA : NUMBER_MAYBE_POINT;
    for (size_t row = 0; row < data->rows; row++)
        if (column->progress->forms[row] == grouped)
            column->numbers[row] = rint(1000 * column->numbers[row]);
    return true;
}

/* A line break in a text becomes a space, unless it alone tells the text from another. */
static bool join_lines(data_table *data, data_column *column, problem *why) {
    hash_map *known = &column->progress->labels;
    for (size_t code = 0; code < column->label_count; code++) {
        if (!strpbrk(column->labels[code], "\t\n"))
            continue;
        const char *joined = cell_tidy_copy(&data->memory, column->labels[code]);
        size_t before = known->count;
        if (!joined || hash_map_add(known, hash_cell(joined)) == NOT_FOUND)
            return NO_MEMORY(why);
        if (known->count == before)
            continue;
        if (column->titles && column->titles[code] == column->labels[code])
            column->titles[code] = joined;
        column->labels[code] = joined;
    }
    return true;
}

static bool note_flags(data_table *data, const data_column *column, problem *why) {
    const example *first = &column->progress->flagged;
    return !first->line ||
           source_add_note(data,
                           text_format(&data->memory,
                                       "The letters after values of '%s' were skipped as "
                                       "Eurostat's flags (first '%s', on %s %zu).",
                                       column->name, first->cell, data->row_word, first->line),
                           why);
}

bool columns_finish(data_table *data, decimal_mark likely, problem *why) {
    for (size_t i = 0; i < data->column_count; i++)
        if (!column_settle_kind(data, data->columns[i], why) ||
            !check_one_mark(data, data->columns[i], why))
            return false;
    for (size_t i = 0; i < data->column_count; i++)
        if (!settle(data, data->columns[i], likely, why) ||
            !join_lines(data, data->columns[i], why) || !note_flags(data, data->columns[i], why))
            return false;
    return true;
}
