/* The bias of order 1/N and 1/T in least squares with interactive effects (Bai 2009; Moon and
 * Weidner 2017). With gaps, each unit and period has its own moments of the factors and loadings.
 */
#ifndef SCCE_FACTORS_BIAS_H
#define SCCE_FACTORS_BIAS_H

#include "estimate/factors/gapped.h"

/* For a job whose route has no gapped model: fills one from the job's panel, as it is before the
 * route finishes, and gives it the factors afterwards. */
void bias_take_panel(gapped *model);
void bias_take_factors(gapped *model);

/* What to add to X'y of the projected variables, at the model's minimum. `lags` is the longest
 * lag at which an error may move a regressor. */
void bias_find(gapped *model, size_t lags, double *out);

#endif
