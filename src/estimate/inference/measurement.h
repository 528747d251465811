/* A measurement is a built-in interval or test at work on an estimate. */
#ifndef SCCE_INFERENCE_MEASUREMENT_H
#define SCCE_INFERENCE_MEASUREMENT_H

#include "estimate/estimators/estimate.h"
#include "estimate/record/outcome.h"

typedef struct measurement measurement;

/* It has one of the last three. */
typedef struct measure_steps {
    /* NULL, or it asks the workspace for more before that is finished. False without memory. */
    bool (*prepare)(measurement *job);

    scce_status (*intervals)(measurement *job, slope_intervals *out);
    scce_status (*test)(measurement *job, scce_test_result *out);

    /* Of one variable of a panel whose averages are up to date. */
    scce_status (*test_panel)(const estimator_input *input, size_t variable, scce_test_result *out);
} measure_steps;

struct measurement {
    const measure *kind;
    estimate *subject;
    option_values options; /* the measure's own */
    uint64_t seed;
    void *state;
    critical_memory critical;
};

/* Before the workspace is finished. False without memory. */
bool measurement_init(measurement *job, const measure *kind, estimate *subject,
                      const option_values *options);

/* After the estimate's update. What fails is NaN. */
scce_status measurement_intervals(measurement *job, slope_intervals *out);
scce_status measurement_test(measurement *job, scce_test_result *out);

/* Completes intervals whose covariance and degrees are set. */
scce_status intervals_from_covariance(measurement *job, slope_intervals *out);

static inline size_t measurement_regressors(const measurement *job) {
    return job->subject->work->panel->variables - 1;
}

#endif
