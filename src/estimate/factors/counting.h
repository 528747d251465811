/* The number of factors, from what each number of them leaves. */
#ifndef SCCE_FACTORS_COUNTING_H
#define SCCE_FACTORS_COUNTING_H

#include "base/memory.h"

/* In the order of the option's words. */
typedef enum { BY_INFORMATION, BY_EIGENVALUE_RATIO, BY_GROWTH_RATIO } count_rule;

/* The ratios look one factor beyond the most that they choose. */
static inline size_t count_rule_reach(count_rule rule) {
    return rule != BY_INFORMATION;
}

/* For each factor, in Bai and Ng's (2002) ICp2. */
double counting_penalty(size_t units, size_t periods, size_t observations);

/* losses[r] is what r factors leave, for r up to most + 1. It raises those below `noise`. Only
 * BY_INFORMATION needs the panel to be balanced. */
size_t counting_choose(count_rule rule, double *losses, size_t most, size_t units, size_t periods,
                       double noise);

/* The most factors that a test looks for. Near the panel's shorter side, every rule finds the
 * last eigenvalues small. */
enum { MOST_COUNTED = 8 };

static inline size_t counting_most(size_t units, size_t periods) {
    return smaller(MOST_COUNTED, smaller(units, periods) / 3);
}

#endif
