/* Long-run effects of an estimate, with their errors. */
#ifndef SCCE_INFERENCE_LONG_RUN_H
#define SCCE_INFERENCE_LONG_RUN_H

#include "estimate/inference/measurement.h"

/* None of these has an error if `known` is NULL or has none. The ends are left to long_run_enclose.
 */

/* At the reported slopes, with the delta method. */
effect long_run_at_slopes(const estimate *subject, const steady_state *state, size_t variable,
                          const slope_intervals *known);
effect long_run_adjustment(const estimate *subject, const steady_state *state,
                           const slope_intervals *known);

/* The former if it is pooled. A mean group's is the mean of the units' own, with their spread. */
effect long_run_effect(const estimate *subject, const steady_state *state, size_t variable,
                       const slope_intervals *known);
void long_run_enclose(effect *found, critical_memory *critical, double level);

#endif
