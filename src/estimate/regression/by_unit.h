/* A regression's units and observations, one by one. */
#ifndef SCCE_REGRESSION_BY_UNIT_H
#define SCCE_REGRESSION_BY_UNIT_H

#include "estimate/regression/regression.h"

/* Residuals under a billionth of the data are what the projection's rounding can leave. */
#define EXACT_SHARE_OF_SQUARES 1e-18

/* SCCE_OK if the unit is in the regression; otherwise why it was left out. */
scce_status regression_unit_status(const regression *result, size_t unit);

/* A unit's own slopes, or NaN and the reason. */
scce_status regression_unit_slopes(const regression *result, size_t unit, double *slopes);

/* Writes M(y - Xb) of one block, with a mean group's own b and zero for the units left out. Returns
 * MZ. */
const double *regression_errors(const regression *result, const unit_pattern *pattern, size_t block,
                                double *errors);

/* The same from a given MZ; and also with the common b. */
void regression_own_errors(const regression *result, const unit_pattern *pattern, size_t block,
                           const double *projected, double *errors);
void regression_common_errors(const regression *result, const unit_pattern *pattern, size_t block,
                              const double *projected, double *errors);

/* For each of the caller's rows, with NaN for the units and periods left out. `errors` is room for
 * a block's. */
void regression_residuals(const regression *result, double *errors, double *residuals);

#endif
