/* Only the product of factors and loadings is identified. This picks the usual pair. */
#ifndef SCCE_FACTORS_ROTATION_H
#define SCCE_FACTORS_ROTATION_H

#include "estimate/factors/factor_job.h"
#include "estimate/record/found_effects.h"

/* The factors get mean square 1, and the loadings are orthogonal, the largest first. A factor's
 * largest value is positive. Failure shows in `memory`. */
void rotation_find(const factor_job *job, arena *memory, found_effects *out);

#endif
