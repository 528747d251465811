/* Cross-sectional averages, which stand in for the factors. */
#ifndef SCCE_PANEL_AVERAGES_H
#define SCCE_PANEL_AVERAGES_H

#include "estimate/panel/lead_in.h"
#include "estimate/panel/panel.h"

typedef struct {
    const scce_panel *panel;
    double *series; /* [variable][period], less the panel's levels */
    double *counts; /* [period]: zero where a resample has no unit */
    double *sums, *scratch;
} averages;

bool averages_init(averages *means, arena *memory, const scce_panel *panel);

/* `weights` says how often each unit counts. */
void averages_compute(averages *means, const lanes *weights);

/* The same in steps, so that drawn blocks are added while they are in cache: start; for each
 * pattern add its blocks, up to AVERAGED_AT_ONCE from `first`, and fold; finish. */
enum { AVERAGED_AT_ONCE = 4 };
void averages_start(averages *means);
void averages_add(averages *means, const unit_pattern *pattern, size_t first, const lanes *weights);
void averages_fold(averages *means, const unit_pattern *pattern, const lanes *weights);
void averages_finish(averages *means);

/* Fills [variable][period] with the averages of a panel, whose first variable is that one of the
 * rows, in all those periods. `counts` has room for them. NaN where no unit has weight. */
void averages_extend(const lead_in *earlier, const averages *means, size_t first_variable,
                     const lanes *weights, double *counts, double *out);

#endif
