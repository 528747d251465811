/* What a test of dependence or of unit roots looks at: one series for each unit, less its mean. */
#ifndef SCCE_INFERENCE_TESTED_SERIES_H
#define SCCE_INFERENCE_TESTED_SERIES_H

#include "estimate/estimators/estimate.h"

/* Units that have the same periods. */
typedef struct {
    const size_t *periods;
    size_t rows, units;
    double *values; /* [unit][row] */
} series_group;

/* It leaves out the units that an estimate does, and those whose series varies only by rounding. */
typedef struct {
    const scce_panel *panel; /* has the times */
    series_group *groups;
    size_t group_count, units;
    size_t offered; /* units, with those that do not vary */
    double *values, *block, *widened;
} tested_series;

/* For that panel, or any of its shape. Failure shows in `memory`. */
void series_init(tested_series *series, arena *memory, const scce_panel *panel);

void series_of_variable(tested_series *series, size_t variable);

/* M(y - Xb), with a mean group's own slopes. */
void series_of_residuals(tested_series *series, const regression *result);

/* y - Xb, with the factors still in. Without `own_slopes`, a mean group's b is their mean. */
void series_with_factors(tested_series *series, const estimate *subject, bool own_slopes);

#endif
