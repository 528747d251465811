/* What a paper's table says of a fit, as a frame: a row for each entry of each result's column. So
 * fits can be set side by side long after their analyses are gone. */
#ifndef SCCE_REPORT_ENTRIES_H
#define SCCE_REPORT_ENTRIES_H

#include "fit/analysis/findings.h"

/* In the order of the table. */
typedef enum {
    PART_ESTIMATOR,
    PART_OUTCOME,
    PART_SLOPE,
    PART_LONG_RUN,
    PART_AT_MEANS,
    PART_ADJUSTMENT,
    PART_SETTING,
    PART_SIZE,
    PART_SHARE,
    PART_SPREAD,
    PART_TEST,
    PART_NOTE,
    PART_COUNT
} entry_part;

/* It has words, or else numbers. A result's entries start with its estimator, whose number is the
 * level of the intervals. */
typedef struct {
    entry_part part;
    const char *label, *words;
    effect found;
    double p_value;
} entry;

void entries_fill(const fit_analysis *analysis, frame *sheet);

/* False unless the frame is such a one. The texts stay the frame's. */
bool entries_read(const frame *sheet, size_t row, entry *out);

#endif
