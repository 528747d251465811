/* The combinations of an experiment's design keys, and of its estimators' parameters. */
#ifndef SCCE_PLAN_SCENARIOS_H
#define SCCE_PLAN_SCENARIOS_H

#include "study/config/keys.h"
#include "study/plan/study.h"

typedef struct {
    key_values axes[MOST_SETTINGS];
    size_t count;
} parameter_axes;

/* Each design is read once, and its scenarios share its formulas. Start with {0}. */
typedef struct {
    design paper[2][2]; /* by name, and by whether the factors are random walks */
    design *own;        /* by section */
    design_data data;
} design_cache;

/* An experiment's keys, as read. */
typedef struct {
    study *plan;
    design_cache *designs;
    arena *memory;
    const section *part;
    key_values values[KEY_COUNT];
    parameter_axes of_design, of_estimators;
    option_grid grid;
    problem *why;
} expansion;

#define REFUSE(state, key, ...)                                                                    \
    BAD_SETTING((state)->why, (state)->part, (state)->values[key].from, __VA_ARGS__)

static inline const estimator *expansion_estimator(const expansion *state, size_t which) {
    return state->plan->catalog.estimators[state->values[KEY_ESTIMATORS].items[which].whole];
}

/* Reads the param. keys, each of which is the design's unless a listed estimator has it. */
bool parameters_read(expansion *state);

/* An estimator's combination numbered `index`, which is added to the label. False after the last,
 * or without memory. */
bool parameters_pick(expansion *state, const estimator *method, size_t index, named_numbers *out,
                     const char **label);

bool design_cache_read(design_cache *designs, study *plan, const section *part, design *out,
                       problem *why);

/* The combination numbered `index` for the design numbered `which`; NULL after the last. */
bool scenario_create(expansion *state, size_t which, size_t index, const study_scenario **made);

#endif
