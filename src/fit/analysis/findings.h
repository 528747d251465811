/* What a fit finds: a sample's estimates, intervals and tests. */
#ifndef SCCE_ANALYSIS_FINDINGS_H
#define SCCE_ANALYSIS_FINDINGS_H

#include "algebra/distributions.h"
#include "estimate/builtin/catalog.h"
#include "estimate/builtin/estimation.h"
#include "fit/analysis/hypothesis.h"
#include "fit/sample/spells.h"

enum { GOODNESS_R2, GOODNESS_WITHIN, GOODNESS_HPY, GOODNESS_RMSE, GOODNESS_COUNT };

/* One estimator at one point of the sweep. What does not exist is NaN. */
typedef struct {
    const estimator *method;
    estimate_account account;
    const char *label;  /* for messages, such as "SCCE with J = 2" */
    bool in_sweep_only; /* it is not the sweep's first point */
    scce_summary summary;
    size_t periods;       /* that the lags of the averages leave */
    spell_lengths spells; /* of the units and periods in the estimate */

    const char *failure; /* why it is not identified, or NULL */
    const measure *se;
    slope_intervals intervals;
    double goodness[GOODNESS_COUNT];
    scce_test_result tests[MOST_MEASURES]; /* by the catalog's order */
    size_t components;                     /* that a test removed */
    effect long_run[SCCE_MAX_REGRESSORS], adjustment;
    effect long_run_at_means[SCCE_MAX_REGRESSORS]; /* of a mean group's slopes */
    scce_test_result wald;
    double wald_degrees;             /* of the denominator; 0 for the limit */
    double *residuals, *unit_slopes; /* by row, and [unit][regressor]; NULL unless asked for */
    double *unit_errors;             /* like the slopes */
} fit_result;

static inline effect result_slope(const fit_result *result, size_t j) {
    const slope_intervals *known = &result->intervals;
    return (effect){result->summary.slopes[j], known->se[j], known->low[j], known->high[j],
                    known->degrees[j]};
}

static inline double effect_p_value(effect found) {
    return found.se > 0 ? two_sided_p_value(found.estimate / found.se, found.degrees) : NAN;
}

/* False if the estimator does not apply to the sample, and so has no basis either. */
static inline bool result_was_tried(const fit_result *result) {
    return result->summary.status != SCCE_NOT_APPLICABLE;
}

typedef struct {
    double *series; /* by period */
    scce_test_result adf;
    size_t lags;
} fit_average;

/* Start with {0}. It keeps nothing of the request or of the table. */
typedef struct {
    sample rows;
    remarks said;
    const measure *se;       /* the interval asked for */
    bool se_was_named;       /* otherwise each estimator has its usual one */
    option_values inference; /* its options */
    uint32_t tests;          /* a bit for each measure of the catalog that was asked for */
    option_values test_options;
    uint64_t seed;
    interruption watch;
    uint32_t linear_only;
    bool swamped;         /* see rounding_swamps */
    bool *unit_is_used;   /* by some estimate */
    spell_lengths spells; /* of those units */
    bool keeps_residuals, keeps_unit_slopes;
    fit_result *results;
    size_t result_count;
    fit_average averages[MOST_AVERAGED];
    uint32_t long_run_terms; /* a bit for each regressor that has a long-run effect */
    bool has_adjustment;
    hypothesis wald;
    arena memory;
} fit_analysis;

static inline panel_size analysis_size(const fit_analysis *analysis) {
    const sample *rows = &analysis->rows;
    return (panel_size){.units = rows->units,
                        .periods = rows->periods,
                        .variables = rows->variables,
                        .factors = rows->common,
                        .outside = rows->outside,
                        .times = rows->times,
                        .reach = rows->earlier.reach};
}

/* Whether a mean group has long-run effects, and so two summaries of them. */
static inline bool analysis_has_two_long_runs(const fit_analysis *analysis) {
    for (size_t i = 0; analysis->long_run_terms && i < analysis->result_count; i++)
        if (analysis->results[i].method->pooling == SCCE_MEAN_GROUP)
            return true;
    return false;
}

/* Whether the fit runs that measure of the catalog as a test. */
static inline bool analysis_has_test(const fit_analysis *analysis, size_t m) {
    const measure *kind = measure_catalog[m];
    return measure_tests_estimates(kind) && (!kind->on_request || analysis->tests >> m & 1);
}

/* NaN unless that test removed components. */
static inline double result_components(const fit_result *result, size_t m) {
    return measure_removes_components(measure_catalog[m]) && !isnan(result->tests[m].statistic)
               ? (double)result->components
               : NAN;
}

/* How many of the results are of estimators that use the averages. */
static inline size_t analysis_averagers(const fit_analysis *analysis) {
    size_t count = 0;
    for (size_t i = 0; i < analysis->result_count; i++)
        count += analysis->results[i].method->uses_averages;
    return count;
}

#endif
