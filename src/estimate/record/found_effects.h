/* The factors or the groups that an estimator found in a fit's panel. */
#ifndef SCCE_RECORD_FOUND_EFFECTS_H
#define SCCE_RECORD_FOUND_EFFECTS_H

#include <stddef.h>

/* {0} is none. What is not identified is NaN. */
typedef struct {
    size_t factor_count;
    double *factors, *loadings;          /* [factor][period], and [factor][unit] */
    size_t *unit_groups, *period_groups; /* NULL, or each one's group, from 0 */
} found_effects;

#endif
