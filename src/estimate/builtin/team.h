/* Built-in estimators and tests on a panel that is drawn again and again. They share their sweeps,
 * and an estimate or an interval that several declarations need is computed once. */
#ifndef SCCE_BUILTIN_TEAM_H
#define SCCE_BUILTIN_TEAM_H

#include "base/interruption.h"
#include "base/stopwatch.h"
#include "estimate/record/outcome.h"

typedef struct team team;

/* It lives in `memory`, where failure shows: create it, add to it, and finish it. The input's
 * averages are the caller's to keep up to date. `watch` and `timer` may be NULL. */
team *team_create(arena *memory, const estimator_input *input, interruption *watch,
                  stopwatch *timer);
void team_add(team *all, const declaration *declared, outcome *found);
bool team_finish(team *all);

/* Fills every outcome from the panel's present values. False only without memory. */
bool team_run(team *all, uint64_t resampling_seed);

/* The rank of the basis of the declaration that was added in that place, in the last run. */
size_t team_rank(const team *all, size_t member_number);

/* Rough: what a team holds beside the costs that are declared. */
double team_bytes(const panel_size *size);

/* Of the last run's projections, for the benchmark. */
double team_multiplications(const team *all);

#endif
