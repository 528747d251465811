/* The N that run down a journal's table, and the T that run across. */
#ifndef SCCE_REPORT_SIZE_GRID_H
#define SCCE_REPORT_SIZE_GRID_H

#include "study/report/naming.h"

typedef struct {
    const char *rule; /* NULL for a number */
    size_t periods;
    const char *words;
} period_column;

typedef struct {
    size_t *units;
    period_column *columns;
    size_t row_count, column_count;
    const cell **across; /* by column: the latest row's cells, or NULL */
} size_grid;

/* A formula for T has one column, so that T = N is no diagonal. Failure shows in `memory`. */
size_grid size_grid_of(cell_runs shown, arena *memory);

/* Fills `across`. False if the run has no cell at that N. */
bool size_grid_row(const size_grid *grid, const cell_run *run, size_t row);

#endif
