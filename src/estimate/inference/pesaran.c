/* Pesaran's (2006) variances, from the spread of the units' own slopes. */
#include "estimate/inference/sandwich.h"

static scce_status intervals(measurement *job, slope_intervals *out) {
    estimate *subject = job->subject;
    if (subject->result->pooling == SCCE_MEAN_GROUP) {
        spread_covariance(subject->answer, out);
        return intervals_from_covariance(job, out);
    }
    scce_status status = estimate_pool_otherwise(subject);
    if (status)
        return status;

    /* His X'MX(b_i - b) is the unit's score at the mean-group slopes. */
    clustered_covariance(subject->result, subject->other_pooling->summary.slopes, out);
    return intervals_from_covariance(job, out);
}

static bool applies(const estimator *method) {
    return !method->across_units;
}

const measure pesaran_measure = {.name = "pesaran",
                                 .options = OPTION_BIT(OPTION_LEVEL),
                                 .applies = applies,
                                 .intervals = intervals};
