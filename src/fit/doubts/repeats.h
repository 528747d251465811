/* The columns that tell apart the rows which share a unit and a time. */
#ifndef SCCE_DOUBTS_REPEATS_H
#define SCCE_DOUBTS_REPEATS_H

#include "fit/table/data_table.h"

enum { MOST_CAUSES = 4 };

typedef struct {
    bool were_seen; /* some repeats are among the rows seen */
    const data_column *columns[MOST_CAUSES];
    size_t count; /* 0 unless they account for the repeats */
    size_t row;   /* the first that was kept, among those seen */
} repeat_cause;

/* `seen` is from data_peek, and only the rows that `data` kept count. */
repeat_cause repeats_find_cause(const data_table *data, const data_table *seen,
                                const data_column *unit, const data_column *time);

#endif
