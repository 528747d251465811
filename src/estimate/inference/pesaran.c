/* Pesaran's (2006) variances, from the spread of the units' own slopes. */
#include "estimate/inference/above_units.h"
#include "estimate/inference/sandwich.h"

/* A mean of a minority's slopes can be so far out that its own error makes up most of the variance,
 * which is then more than twice that around the pooled slopes. */
static bool is_off_centre(const estimate *subject, const slope_intervals *found) {
    const regression *pooled = subject->fitted;
    if (2 * subject->other_pooling->summary.units >= pooled->summary.units)
        return false;
    slope_intervals centred;
    clustered_covariance(pooled, pooled->summary.slopes, &centred);
    for (size_t j = 0; j + 1 < pooled->work->panel->variables; j++)
        if (found->covariance[j][j] > 2 * centred.covariance[j][j])
            return true;
    return false;
}

static scce_status intervals(measurement *job, slope_intervals *out) {
    estimate *subject = job->subject;
    if (subject->fitted->pooling == SCCE_MEAN_GROUP) {
        if (clusters_of(subject))
            return clusters_intervals(job, subject->reported->summary.slopes, out);
        spread_covariance(subject->reported, out);
        return intervals_from_covariance(job, out);
    }
    scce_status status = estimate_pool_otherwise(subject);
    if (status)
        return status;

    /* His X'MX(b_i - b) is the unit's score at the mean-group slopes. */
    clustered_covariance(subject->fitted, subject->other_pooling->summary.slopes, out);
    if (is_off_centre(subject, out))
        return SCCE_TOO_FEW_UNITS;
    return clusters_of(subject)
               ? clusters_intervals(job, subject->other_pooling->summary.slopes, out)
               : intervals_from_covariance(job, out);
}

static bool applies(const estimator *method) {
    return !method->across_units;
}

const measure pesaran_measure = {.name = "pesaran",
                                 .options = OPTION_BIT(OPTION_LEVEL),
                                 .takes_clusters = true,
                                 .applies = applies,
                                 .steps = &(const measure_steps){.intervals = intervals}};
