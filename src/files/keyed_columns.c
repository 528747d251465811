#include "files/keyed_columns.h"

#include "files/data_file.h"
#include "fit/doubts/aggregates.h"
#include "fit/doubts/codes.h"
#include "fit/doubts/layout.h"
#include "fit/sample/filters.h"
#include "fit/table/cell.h"

#include <math.h>

/* With a single key, it stands for both of a table's. */
typedef struct {
    keyed_columns *out;
    const char *path;
    const data_selection *wanted;
    data_table data;
    table_rows rows;
    const data_column **columns;
    bool *is_text;
    remarks said;
} reading;

static void close_table(reading *work) {
    data_free(&work->data);
    arena_free(&work->rows.memory);
    arena_free(&work->said.memory);
    work->said = (remarks){0};
}

static bool read_table(reading *work, problem *why) {
    const data_selection *wanted = work->wanted;
    const char *keys[] = {wanted->unit ? wanted->unit : wanted->time,
                          wanted->time ? wanted->time : wanted->unit, NULL};
    table_rows *rows = &work->rows;
    keyed_columns *out = work->out;
    close_table(work);
    *rows = (table_rows){.data = &work->data, .said = &work->said};
    if (!data_open(&work->data, work->path, keys, why))
        return false;
    if (!(rows->unit_column = data_select(&work->data, keys[0], COLUMN_TEXT, why)) ||
        !(rows->time_column = data_select(&work->data, keys[1], COLUMN_TEXT, why))) {
        layout_explain_unknown(&work->data, keys[0], keys[1], why);
        return false;
    }
    if (wanted->unit && wanted->time && rows->unit_column == rows->time_column)
        return BAD_INPUT(why, "unit and time are both '%.80s'", wanted->unit);
    for (size_t k = 0; k < out->count; k++) {
        work->columns[k] = data_select(&work->data, out->names[k],
                                       work->is_text[k] ? COLUMN_TEXT : COLUMN_NUMBERS, why);
        if (!work->columns[k]) {
            out->unknown = k;
            return false;
        }
    }
    data_selection filters = *wanted;
    filters.time = keys[1];
    return filters_read(rows, &filters, (time_reach){0, 0}, why);
}

static bool has_only_words(const data_column *column) {
    size_t words = 0;
    for (size_t code = 0; code < column->label_count; code++) {
        if (cell_number(column->labels[code], &(double){0}) != NUMBER_NONE ||
            text_is_digit(*column->labels[code]))
            return false;
        words += !cell_is_missing(column->labels[code]);
    }
    return words > 0;
}

/* Text is rare, so it is looked for only after a failure. */
static bool read_with_text(reading *work, problem *why) {
    size_t count = work->out->count, found = 0;
    problem ignored;
    if (read_table(work, why))
        return true;
    memset(work->is_text, true, count * sizeof *work->is_text);
    if (why->status != EXIT_BAD_INPUT || !read_table(work, &ignored))
        return false;
    for (size_t k = 0; k < count; k++)
        found += work->is_text[k] = has_only_words(work->columns[k]);
    return found && read_table(work, why);
}

static bool index_keys(reading *work, problem *why) {
    table_rows *rows = &work->rows;
    keyed_columns *out = work->out;
    const data_selection *wanted = work->wanted;
    if (wanted->unit)
        aggregates_examine(rows->data, rows->unit_column, NULL, rows->said);
    if ((wanted->unit &&
         !unit_index_create(&rows->units, &rows->memory, rows->data, rows->unit_column,
                            rows->time_column, rows->said, why)) ||
        (wanted->time && !time_index_create(&rows->periods, &rows->memory, rows->data,
                                            rows->time_column, wanted, rows->said, why)))
        return false;
    out->units = wanted->unit ? rows->units.count : 1;
    out->periods = wanted->time ? (size_t)rows->periods.times[rows->periods.count - 1] + 1 : 1;
    if (!out->units)
        return BAD_INPUT(why, "%s: no row has a unit", work->path);
    bool skips = wanted->time && out->periods > rows->periods.count;
    if (skips)
        REMARK(rows->said, REMARK_WARNING,
               "With a step of %s, the data skip %zu period%s; --frequency observed takes those "
               "present as "
               "consecutive.",
               rows->periods.step, out->periods - rows->periods.count,
               plural(out->periods - rows->periods.count));
    return out->periods <= out->most_cells / out->units ||
           BAD_INPUT(why, "%s: %zu units by %zu periods are more than the limit of %zu cells%s",
                     work->path, out->units, out->periods, out->most_cells,
                     skips ? "; --frequency observed counts only the periods present" : "");
}

static bool refuse_repeat(const reading *work, size_t row, size_t earlier, problem *why) {
    const data_selection *wanted = work->wanted;
    const data_table *data = &work->data;
    problem_set(why, EXIT_BAD_INPUT, "duplicate of the %s on %s %zu",
                !wanted->time  ? "unit"
                : wanted->unit ? "unit and time"
                               : "time",
                data->row_word, (size_t)data->lines[earlier]);
    if (wanted->unit && wanted->time)
        layout_explain_repeats(data, work->rows.unit_column, work->rows.time_column, wanted->where,
                               why);
    else
        problem_append(why, "; a panel needs both unit and time");
    return DATA_LOCATED(data, data->lines[row], why);
}

/* Gives each cell 1 + its row, or 0. */
static bool place_rows(reading *work, size_t *cells, problem *why) {
    const table_rows *rows = &work->rows;
    loss_count lost = {0, 0};
    for (size_t row = 0; row < work->data.rows; row++) {
        size_t unit = work->wanted->unit ? unit_of(rows, row) : 0;
        size_t period = work->wanted->time ? period_of(rows, row) : 0;
        if (unit == NOT_FOUND || period == NOT_FOUND) {
            lost.first_row = lost.rows++ ? lost.first_row : row;
            continue;
        }
        size_t *cell =
            cells + unit * work->out->periods + (period ? rows->periods.times[period] : 0);
        if (*cell)
            return refuse_repeat(work, row, *cell - 1, why);
        *cell = row + 1;
    }
    if (lost.rows)
        REMARK(&work->said, REMARK_WARNING,
               "Dropped %zu row%s without a unit or a time (first on %s %zu).", lost.rows,
               plural(lost.rows), work->data.row_word, (size_t)work->data.lines[lost.first_row]);
    return true;
}

static bool fill_column(reading *work, size_t k, const size_t *cells, problem *why) {
    const data_column *column = work->columns[k];
    key_index words;
    if (!work->is_text[k])
        codes_examine(&work->data, column, &(expression){0}, &work->said);
    else if (unit_index_create(&words, &work->rows.memory, &work->data, column,
                               work->rows.time_column, &work->said, why))
        REMARK(&work->said, REMARK_DATA,
               "'%s' is text, so its %zu values are numbered in alphabetical order.", column->name,
               words.count);
    else
        return false;
    bool is_empty = true;
    for (size_t at = 0; at < work->out->units * work->out->periods; at++) {
        double value = NAN;
        if (cells[at] && !work->is_text[k])
            value = column->numbers[cells[at] - 1];
        else if (cells[at] && words.of_code[column->codes[cells[at] - 1]] != NOT_FOUND)
            value = (double)(words.of_code[column->codes[cells[at] - 1]] + 1);
        work->out->values[k][at] = isnan(value) ? NAN : value + 0.0;
        is_empty &= isnan(value) != 0;
    }
    return !is_empty ||
           BAD_INPUT(why, "%s: column '%.80s' has no values", work->path, column->name);
}

static bool fill(reading *work, arena *memory, problem *why) {
    keyed_columns *out = work->out;
    size_t *cells = ARENA_NEW(&work->rows.memory, size_t, out->units * out->periods);
    out->values = ARENA_NEW(memory, double *, out->count);
    out->unit_labels = ARENA_NEW(memory, const char *, out->units);
    for (size_t k = 0; k < out->count && !memory->failed; k++)
        out->values[k] = ARENA_NEW(memory, double, out->units * out->periods);
    for (size_t unit = 0; work->wanted->unit && unit < out->units && !memory->failed; unit++)
        out->unit_labels[unit] = arena_string(memory, work->rows.units.labels[unit]);
    bool filled = (cells && !memory->failed) ? place_rows(work, cells, why) : NO_MEMORY(why);
    for (size_t k = 0; filled && k < out->count; k++)
        filled = fill_column(work, k, cells, why);
    return filled;
}

bool keyed_columns_read(keyed_columns *out, arena *memory, const char *path,
                        const data_selection *wanted, remarks *said, problem *why) {
    reading work = {out, path, wanted,
                    .columns = ARENA_NEW(memory, const data_column *, out->count),
                    .is_text = ARENA_NEW(memory, bool, out->count)};
    out->unknown = out->count;
    if (memory->failed)
        return NO_MEMORY(why);
    bool read = read_with_text(&work, why) && index_keys(&work, why) && fill(&work, memory, why);
    for (size_t i = 0; read && i < work.said.count; i++)
        remarks_add(said, work.said.items[i].kind, work.said.items[i].words);
    close_table(&work);
    return read;
}
