/* A measure is a constant descriptor of an interval or a test, and a measurement is one at work on
 * an estimate. */
#ifndef SCCE_INFERENCE_MEASURE_H
#define SCCE_INFERENCE_MEASURE_H

#include "base/interruption.h"
#include "estimate/estimators/estimator.h"

typedef struct {
    double se[SCCE_MAX_REGRESSORS], low[SCCE_MAX_REGRESSORS], high[SCCE_MAX_REGRESSORS];
    double degrees[SCCE_MAX_REGRESSORS]; /* of Student's t; 0 for the normal, or for percentiles */
    double covariance[SCCE_MAX_REGRESSORS][SCCE_MAX_REGRESSORS];
    size_t failed_resamples;
} slope_intervals;

/* Makes them NaN, but for the count of resamples. */
void intervals_clear(slope_intervals *out);

typedef struct measurement measurement;

typedef struct {
    const char *name;
    option_set options;
    bool resamples; /* it needs a seed, and some resamples may fail */
    bool fit_only;
    bool finds_degrees; /* its degrees of freedom depend on the data, so outputs show them */

    /* Of a test: its row in a fit's table, its column in a sweep if any, and its name in notes. */
    const char *label, *short_label, *family;

    /* All that follow may be NULL, but for one of `intervals` and `test`. */
    bool (*applies)(const estimator *method);
    work_cost (*cost)(const estimator *method, const option_values *options,
                      const panel_size *size);

    /* Asks the workspace for more before it is finished. False without memory. */
    bool (*prepare)(measurement *job);
    scce_status (*intervals)(measurement *job, slope_intervals *out);
    scce_status (*test)(measurement *job, scce_test_result *out);

    /* Appends a note for the reader of a fit. */
    void (*describe)(const estimator *method, const option_values *options, uint64_t seed,
                     text *out);
} measure;

struct measurement {
    const measure *kind;
    estimate *subject;
    option_values options; /* the measure's own */
    uint64_t seed;
    interruption *watch; /* or NULL */
    void *state;
    struct {
        double level, normal, degrees, value;
    } critical; /* the last one used */
};

static inline bool measure_applies(const measure *kind, const estimator *method) {
    return !kind->applies || kind->applies(method);
}

bool measure_needs_pooled(const estimator *method);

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
