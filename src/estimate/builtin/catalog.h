/* The estimators and measures that are built in. */
#ifndef SCCE_BUILTIN_CATALOG_H
#define SCCE_BUILTIN_CATALOG_H

#include "estimate/record/estimator.h"

#define DEFAULT_ESTIMATORS "scce, ccep, ccemg"

enum { MOST_ESTIMATORS = 32, MOST_MEASURES = 24 };

/* Each ends with NULL. Tables follow these orders, and so do a cell's outputs in a results file. */
extern const estimator *const estimator_catalog[];
extern const measure *const measure_catalog[];

/* Each fills and returns a list of names, which ends with NULL. */
const char *const *estimator_names(const char *names[MOST_ESTIMATORS + 1]);
const char *const *interval_names(const char *names[MOST_MEASURES + 1]);
const char *const *test_names(const char *names[MOST_MEASURES + 1]); /* of a fit */

/* NULL if there is none. A test of estimates comes before one of the panel that has its name. */
const estimator *estimator_named(const char *name);
const measure *measure_named(const char *name);
const measure *panel_test_named(const char *name);

/* Whether the numbers that release 1.1.0 stored under the same identity have been corrected. */
bool measure_was_released_wrong(const measure *kind, const estimator *method,
                                const option_values *options, size_t units);

/* In a fit that asks for no other, or for one that does not apply. */
const measure *estimator_usual_interval(const estimator *method);

/* Whether a fit can run it on each estimate. */
static inline bool measure_tests_estimates(const measure *kind) {
    return kind->is_test && kind->subject != OF_PANEL;
}

static inline bool measure_removes_components(const measure *kind) {
    return kind->options & OPTION_BIT(OPTION_COMPONENTS);
}

#endif
