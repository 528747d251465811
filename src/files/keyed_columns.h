/* Columns of a user's file as arrays by unit and period. The file is read as for a fit. */
#ifndef SCCE_FILES_KEYED_COLUMNS_H
#define SCCE_FILES_KEYED_COLUMNS_H

#include "base/remarks.h"
#include "fit/sample/selection.h"

typedef struct {
    const char *const *names;
    size_t count, most_cells;

    /* These are found. A key that the file is not given counts 1. */
    size_t units, periods;
    double **values; /* [column][unit][period], with NaN where there is none */
    const char **unit_labels;
    size_t unknown; /* after a failure: the column that the file lacks, or `count` */
} keyed_columns;

/* One of the selection's unit and time may be NULL. A column that holds only text is numbered from
 * 1, in the order in which units would be. */
bool keyed_columns_read(keyed_columns *out, arena *memory, const char *path,
                        const data_selection *wanted, remarks *said, problem *why);

#endif
