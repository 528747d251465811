/* Long-run effects of an estimate, with their errors. */
#ifndef SCCE_INFERENCE_LONG_RUN_H
#define SCCE_INFERENCE_LONG_RUN_H

#include "estimate/inference/measurement.h"

/* A pooled one is at the slopes, with the delta method on `known`. A mean group's is the mean of
 * the units' own, with their spread. It has no error if `known` is NULL or has none. The ends are
 * left to long_run_enclose. */
effect long_run_effect(const regression *reported, const steady_state *state, size_t variable,
                       const slope_intervals *known);
void long_run_enclose(effect *found, critical_memory *critical, double level);

#endif
