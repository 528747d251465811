/* The unit and time columns, and columns of categories, as numbers in a fixed order. */
#ifndef SCCE_SAMPLE_KEY_INDEX_H
#define SCCE_SAMPLE_KEY_INDEX_H

#include "base/remarks.h"
#include "fit/sample/selection.h"

typedef struct {
    size_t count;
    size_t *of_code;     /* by the column's code; NOT_FOUND where the value is missing */
    const char **labels; /* by number; they belong to the table */

    /* Of a time column only. Consecutive periods differ by 1 in `times`. */
    int64_t *times;
    const char *step; /* such as "3 months" */
    frequency grain;  /* of the labels */
    date *dates;      /* a day of each period, if they have a grain */
} key_index;

/* Numbers the units in the order of their ids. */
bool unit_index_create(key_index *units, arena *memory, const data_table *data,
                       const data_column *column, const data_column *times, remarks *said,
                       problem *why);

/* The same for categories, in the column's own order if it has one. The codes of --missing are
 * none. */
bool level_index_create(key_index *levels, arena *memory, const data_table *data,
                        const data_column *column, remarks *said, problem *why);

/* Numbers the distinct times in ascending order. */
bool time_index_create(key_index *periods, arena *memory, const data_table *data,
                       const data_column *column, const data_selection *wanted, remarks *said,
                       problem *why);

#endif
