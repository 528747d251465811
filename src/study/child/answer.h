/* From the numbers that a user's function returned to its outcome. */
#ifndef SCCE_CHILD_ANSWER_H
#define SCCE_CHILD_ANSWER_H

#include "estimate/record/outcome.h"
#include "study/plan/own_function.h"

/* How many values a reply has. */
size_t answer_length(const declaration *declared);

/* An interval, test or finding that is missing or makes no sense fails alone. Measures that
 * resample are left as they were. */
void answer_read(const declaration *declared, const double *values, critical_memory *critical,
                 outcome *found);

#endif
