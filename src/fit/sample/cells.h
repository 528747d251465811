/* The combinations of a variable's factors that the rows have. */
#ifndef SCCE_SAMPLE_CELLS_H
#define SCCE_SAMPLE_CELLS_H

#include "fit/sample/factors.h"

typedef struct {
    double levels[MOST_CROSSED];
    size_t rows;
    bool varies;  /* its term does, within some unit */
    size_t group; /* the same for cells between which units move */
} factor_cell;

typedef struct {
    factor_cell *cells; /* in order, and the first factor changes fastest */
    size_t count;
    bool is_common;    /* all units of a period are in one cell */
    bool is_by_period; /* and no other period is in it */
} cell_list;

/* Of the table's rows that are `used`. False without memory. */
bool cells_find(cell_list *out, const variable *bound, table_rows *work, const bool *used);

#endif
