/* What can be asked of a panel that has one variable. */
#ifndef SCCE_BUILTIN_VARIABLE_TESTS_H
#define SCCE_BUILTIN_VARIABLE_TESTS_H

#include "base/interruption.h"
#include "estimate/record/estimator.h"
#include "estimate/record/test_details.h"

/* `kind` is a test of the panel. What fails is NaN. */
scce_status variable_test(const estimator_input *input, const measure *kind,
                          const option_values *options, interruption *watch, scce_test_result *out,
                          test_details *details);

/* By Ahn and Horenstein's (2013) ratios, beyond each unit's mean and any trend. */
typedef struct {
    size_t by_eigenvalues, by_growth, most;
} factor_counts;

scce_status variable_count_factors(const estimator_input *input, bool trend, interruption *watch,
                                   factor_counts *out);

#endif
