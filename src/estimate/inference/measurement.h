/* A measurement is a built-in interval or test at work on an estimate, or on a panel. */
#ifndef SCCE_INFERENCE_MEASUREMENT_H
#define SCCE_INFERENCE_MEASUREMENT_H

#include "estimate/estimators/estimate.h"
#include "estimate/record/outcome.h"
#include "estimate/record/test_details.h"

typedef struct measurement measurement;

/* It has one of the last three. */
typedef struct measure_steps {
    /* NULL, or it asks the workspace for more before that is finished. False without memory. */
    bool (*prepare)(measurement *job);

    scce_status (*intervals)(measurement *job, slope_intervals *out);
    scce_status (*test)(measurement *job, scce_test_result *out);

    /* Of one variable of the panel. */
    scce_status (*test_panel)(measurement *job, size_t variable, scce_test_result *out);
} measure_steps;

struct measurement {
    const measure *kind;
    estimate *subject;     /* NULL for a test of the panel */
    workspace *work;       /* the subject's, or the root */
    option_values options; /* the measure's own */
    uint64_t seed;
    void *state;
    critical_memory critical;
    test_details details; /* of the last test */

    /* In a team, the measurements of one kind with the same options, seed and workspace, of which
     * one may serve them all. Each is NULL if there is none before it, or after. */
    measurement *first_fellow, *next_fellow;
    bool is_served; /* by a fellow, since the panel last changed */
};

/* Before the workspace is finished. False without memory. */
bool measurement_init(measurement *job, const measure *kind, estimate *subject,
                      const option_values *options);

measurement measurement_of_panel(const measure *kind, workspace *root,
                                 const option_values *options);

/* After the estimate's update. What fails is NaN. */
scce_status measurement_intervals(measurement *job, slope_intervals *out);
scce_status measurement_test(measurement *job, scce_test_result *out);
scce_status measurement_test_panel(measurement *job, size_t variable, scce_test_result *out);

/* Whether the estimate has residuals that are more than rounding. A mean group then has its
 * `other_pooling`. */
scce_status measurement_check_residuals(estimate *subject);

/* Returns the cause, and keeps the words that explain it. */
static inline scce_status measurement_refuse(measurement *job, scce_status cause,
                                             const char *obstacle) {
    job->details.obstacle = obstacle;
    return cause;
}

/* Completes intervals whose covariance and degrees are set. */
scce_status intervals_from_covariance(measurement *job, slope_intervals *out);

static inline size_t measurement_regressors(const measurement *job) {
    return job->subject->work->panel->variables - 1;
}

#endif
