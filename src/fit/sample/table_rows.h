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
    const data_column *cluster_column; /* or NULL */
    key_index clusters;
    const struct variable *condition; /* of --sample, or NULL */
    bool *is_left_out;                /* by that, for each row */
    uint32_t *order;                  /* the rows that have a unit and a time */
    size_t ordered, rows_left_out;    /* the latter by --where */
    loss_count *missing;              /* by the position of the column that lacks a value */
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

/* The unit's row that many periods before the one at `position` in the order, or after it for a lag
 * below 0. NOT_FOUND if it has none; `beyond_end` then says whether it has none further out. */
size_t rows_shifted(const table_rows *work, size_t position, int lag, bool *beyond_end);

/* Numbers the values of a column of categories. The units and times keep their own order. */
bool rows_levels(table_rows *work, const data_column *column, key_index *levels, problem *why);

/* Adds " (state Ohio, year 1990)" to a message, puts the row's place before it, and is false. */
bool rows_blame(const table_rows *work, size_t row, problem *why);

#endif
