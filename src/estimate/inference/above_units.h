/* Errors clustered by groups of units. */
#ifndef SCCE_INFERENCE_ABOVE_UNITS_H
#define SCCE_INFERENCE_ABOVE_UNITS_H

#include "estimate/inference/measurement.h"

static inline const unit_clusters *clusters_of(const estimate *subject) {
    return subject->work->input.clusters.count ? &subject->work->input.clusters : NULL;
}

/* `shares` are [block][size]: each unit's share of the errors in `size` numbers, whose covariance
 * by unit is the sum of their products times `scale`. Sets the covariance by cluster, with
 * G/(G-1) in place of N/(N-1), and G - 1 degrees of freedom. */
scce_status clusters_combine(const estimate *subject, const lanes *shares, size_t size,
                             double scale, slope_intervals *out);

/* From the units' scores at these slopes, or for a mean group from their own slopes. */
scce_status clusters_intervals(measurement *job, const double *slopes, slope_intervals *out);

#endif
