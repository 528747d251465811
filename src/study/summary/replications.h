/* The single replications as columns, with a row for each row of the summary and each replication.
 * This is the one place that knows what the summary's row_ columns point to. */
#ifndef SCCE_SUMMARY_REPLICATIONS_H
#define SCCE_SUMMARY_REPLICATIONS_H

#include "format/frame.h"

typedef struct {
    const double *const *rows;
    size_t row_count, count;
    uint64_t first, step; /* the replications' numbers, from 1 */
} stored_values;

/* Its texts are the summary's. Bad input if that points outside the values. Free the frame's memory
 * afterwards, whatever this returns. */
bool replications_build(frame *sheet, const frame *summary, const stored_values *values,
                        problem *why);

#endif
