/* What an estimator found in one panel: numbers and a status, in the order of its declaration. */
#ifndef SCCE_RECORD_OUTCOME_H
#define SCCE_RECORD_OUTCOME_H

#include "algebra/quantiles.h"
#include "estimate/record/declaration.h"

/* Where the status is not SCCE_OK, the numbers mean nothing. */
typedef struct {
    scce_status status;
    double *se, *low, *high, *degrees; /* of an interval, by term; 0 degrees for the normal law */
    size_t failed_resamples;
    scce_test_result test;
} measure_outcome;

struct outcome {
    scce_status status;
    double *estimates, *findings;
    size_t units; /* that a built-in estimator used */
    measure_outcome *measures;
};

/* Failure shows in `memory`. */
void outcome_init(outcome *found, const declaration *declared, arena *memory);

/* Fails the estimate, and with it every measure. */
void outcome_fail(outcome *found, const declaration *declared, scce_status cause);

/* The last critical value that was needed, since finding one is slow. Start with {0}. */
typedef struct {
    double level, normal, degrees, value;
} critical_memory;

/* Of Student's t, or of the normal law if `degrees` is 0. */
double critical_value(critical_memory *last, double level, double degrees);

/* The unit bootstrap's rules, whatever is resampled. */

static inline void resampling_seed(stream *source, uint64_t seed) {
    stream_seed(source, hash_word(hash_text((hash){0, 0}, "bootstrap"), seed));
}

static inline size_t resampling_count(const option_values *options) {
    return option_whole(options, OPTION_RESAMPLES);
}

static inline bool resampling_suffices(size_t identified, size_t resamples) {
    return identified >= 2 && identified >= resamples - identified;
}

/* Of the first `count` values of each. */
double resampling_covariance(const quantiles *a, const quantiles *b, size_t count);

/* The percentile interval. It reorders the values. */
void resampling_interval(quantiles *estimates, size_t count, double level, double *low,
                         double *high);

/* A fit's intervals for its slopes. */
typedef struct {
    double se[SCCE_MAX_REGRESSORS], low[SCCE_MAX_REGRESSORS], high[SCCE_MAX_REGRESSORS];
    double degrees[SCCE_MAX_REGRESSORS]; /* of Student's t; 0 for the normal, or for percentiles */
    double covariance[SCCE_MAX_REGRESSORS][SCCE_MAX_REGRESSORS];
    size_t failed_resamples;
} slope_intervals;

/* Makes them NaN, but for the count of resamples. */
void intervals_clear(slope_intervals *out);

typedef struct {
    double estimate, se, low, high, degrees;
} effect;

#endif
