/* One built-in estimator on one panel that does not change, with every measure at hand. */
#ifndef SCCE_BUILTIN_ESTIMATION_H
#define SCCE_BUILTIN_ESTIMATION_H

#include "base/interruption.h"
#include "base/remarks.h"
#include "estimate/record/found_effects.h"
#include "estimate/record/outcome.h"
#include "estimate/record/test_details.h"

typedef struct estimation estimation;

/* NULL without memory. The input's panels and `watch`, which may be NULL, must outlive it. */
estimation *estimation_create(const estimator_input *input, const estimator *method,
                              const option_values *options, interruption *watch);
void estimation_free(estimation *run);

/* With the rank over all periods. */
const scce_summary *estimation_summary(const estimation *run);

/* What fails is NaN. */
scce_status estimation_intervals(estimation *run, const measure *kind, const option_values *options,
                                 uint64_t seed, slope_intervals *out);
scce_status estimation_test(estimation *run, const measure *kind, const option_values *options,
                            uint64_t seed, scce_test_result *out);
test_details estimation_test_details(const estimation *run, const measure *kind); /* after it */

/* The first two are of variable `own`, and differ only for a mean group. */
typedef enum { LONG_RUN_EFFECT, LONG_RUN_AT_SLOPES, LONG_RUN_ADJUSTMENT } long_run_part;

effect estimation_long_run(const estimation *run, const steady_state *state, long_run_part part,
                           size_t own, const slope_intervals *known, double level);

scce_status estimation_unit_status(const estimation *run, size_t unit);
scce_status estimation_unit_slopes(const estimation *run, size_t unit, double *slopes);
scce_status estimation_residuals(estimation *run, double *residuals);

/* The sums of squares of the residuals, and of what the basis leaves of the outcome. */
void estimation_squares(const estimation *run, double *of_residuals, double *of_outcome);

/* Of each unit's own regression, as [unit][regressor]. False without memory. */
bool estimation_unit_errors(estimation *run, double *errors);

/* How many units have slopes of their own, if an interval has needed that; otherwise SIZE_MAX. */
size_t estimation_units_with_slopes(const estimation *run);

/* The degrees of freedom that it takes from the units of each period. */
size_t estimation_units_lost(const estimation *run);

/* What a report says of an estimate beside its numbers. */
typedef struct {
    option_values options; /* with what the data chose, if it is identified */
    bool chose, has_sieve;
    const char *caption;    /* what was removed, such as "spline, J = 3" */
    named_numbers findings; /* that are no option's value */
    found_effects effects;
} estimate_account;

/* Of an estimator that has not run. */
estimate_account estimation_blank_account(const estimator *method, const option_values *options);

/* Also remarks on an estimate that is identified. Failure shows in `memory`. */
estimate_account estimation_account(const estimation *run, const char *label, arena *memory,
                                    remarks *said);

/* Appends why the panel is too small for the estimate, and what would fit. False if the cause is
 * another; it may then have appended where that arose. */
bool estimation_explain(const estimation *run, text *out);

/* Whether it would be identified if that variable's average entered only linearly. */
bool estimation_is_identified_linearly(const estimation *run, size_t own);

/* Whether it leaves each unit's mean in the data. */
bool estimator_keeps_unit_means(const estimator *method, const option_values *options);

/* The same before the options have their values. */
bool estimator_may_keep_unit_means(const estimator *method, const option_grid *grid);

static inline bool estimator_takes_common(const estimator *method) {
    return method->options & OPTION_BIT(OPTION_COMMON);
}

#endif
