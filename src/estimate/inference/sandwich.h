/* Covariances that several intervals build on. Each sets only the output's covariance. */
#ifndef SCCE_INFERENCE_SANDWICH_H
#define SCCE_INFERENCE_SANDWICH_H

#include "estimate/inference/measurement.h"

/* Replaces B by inverse(A) B inverse(A), with A the X'MX of a pooled regression. */
void sandwich(const regression *result, slope_intervals *out);

/* The sandwich of the units' scores X'M(y - Xb) at the given slopes, times N/(N-1). */
void clustered_covariance(const regression *result, const double *slopes, slope_intervals *out);

/* Of a mean group, from the spread of the units' slopes. */
void spread_covariance(const regression *result, slope_intervals *out);

/* Half of each score plus the Bartlett-weighted earlier ones, so that its product with the scores,
 * plus that product's transpose, is the HAC sum. Lags count in time, not in rows. */
void bartlett_smooth(const scce_panel *panel, const unit_pattern *pattern, size_t lags,
                     const double *restrict scores, double *restrict out);

#endif
