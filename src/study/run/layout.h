/* From an outcome to the rows that an output stores. */
#ifndef SCCE_RUN_LAYOUT_H
#define SCCE_RUN_LAYOUT_H

#include "estimate/record/outcome.h"
#include "study/plan/study.h"

/* `measure_number` is the place of the output's measure in the outcome. What is too large to tally
 * is a failure. */
void layout_outcome(const output *what, const outcome *found, size_t measure_number, double *rows);
void layout_failure(const output *what, scce_status cause, double *rows);

bool layout_can_tally(const double *values, size_t count);

#endif
