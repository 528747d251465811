/* A table's rows, by unit and time, on their way to a sample. */
#ifndef SCCE_SAMPLE_TABLE_ROWS_H
#define SCCE_SAMPLE_TABLE_ROWS_H

#include "fit/sample/key_index.h"

typedef struct {
    size_t rows, first_row;
} loss_count;

typedef struct {
    data_table *data;
    const data_column *unit_column, *time_column;
    key_index units, periods;
    uint32_t *order;               /* the rows that have a unit and a time */
    size_t ordered, rows_left_out; /* the latter by --where */
    loss_count *missing;           /* by the position of the column that lacks a value */
    remarks *said;
    arena memory;
} table_rows;

static inline size_t unit_of(const table_rows *work, size_t row) {
    return work->units.of_code[work->unit_column->codes[row]];
}

static inline size_t period_of(const table_rows *work, size_t row) {
    return work->periods.of_code[work->time_column->codes[row]];
}

static inline void count_missing(table_rows *work, const data_column *column, size_t row) {
    loss_count *lost = &work->missing[column->position];
    lost->first_row = lost->rows++ ? smaller(lost->first_row, row) : row;
}

/* Fills `order`. Bad input if two rows share a unit and a time. */
bool rows_sort(table_rows *work, problem *why);

/* The unit's row that many periods before the one at `position` in the order; NOT_FOUND if it has
 * none, and `before_start` then says whether it has no earlier one either. */
size_t rows_earlier(const table_rows *work, size_t position, size_t lag, bool *before_start);

/* Adds " (state Ohio, year 1990)" to a message, puts the row's place before it, and is false. */
bool rows_blame(const table_rows *work, size_t row, problem *why);

#endif
