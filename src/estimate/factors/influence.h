/* Each unit's share of the error in the slopes, allowing for what the factors take. The
 * construction is this project's own; docs/factors.md derives it. */
#ifndef SCCE_FACTORS_INFLUENCE_H
#define SCCE_FACTORS_INFLUENCE_H

#include "estimate/factors/factor_job.h"

/* After the regression: [block][regressor]. The loss is examined `reach` standard errors to either
 * side. False if it is flat at its minimum. */
bool influence_find(factor_job *job, const regression *result, double reach, lanes *out);

#endif
