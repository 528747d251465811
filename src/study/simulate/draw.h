/* Drawing one replication's panel. */
#ifndef SCCE_SIMULATE_DRAW_H
#define SCCE_SIMULATE_DRAW_H

#include "estimate/panel/input.h"
#include "study/simulate/taps.h"

typedef struct {
    const design *dgp;
    size_t units, periods;
    size_t most_units; /* the first ones are enough for a look at a large panel */
    bool watching;
} sampling;

typedef struct {
    arena memory;
    const design *dgp;
    program compiled;
    scce_panel *panel; /* y, x, and any variables that are averaged from outside */
    double
        *room; /* the panel's own place for its values, which a corner of another leaves unused */
    averages means;
    bool may_have_offsets; /* from centring the last panel */
    bool is_unbalanced;
    bool is_ready;   /* estimators can take the panel as it is; otherwise see observe.h */
    const tap *taps; /* the caller's */
    size_t tap_count;
} sampler;

/* Free it afterwards, whatever this returns. */
bool sampler_init(sampler *source, const sampling *wanted, problem *why);
void sampler_free(sampler *source);

static inline estimator_input sampler_input(const sampler *source) {
    return (estimator_input){.panel = source->panel,
                             .factors = {source->compiled.factors, source->compiled.factor_count},
                             .means = &source->means};
}

/* Fills the panel, its averages and the program's factors. Replications count from 0. False if a
 * variable exploded. */
bool draw_panel(sampler *source, hash key, uint64_t replication);

/* The same, but it only fills the panel's blocks from `first` on, padding and all. Only common
 * draws can start after 0. */
bool draw_blocks(sampler *source, hash key, uint64_t replication, size_t first);

/* From a program of the same design that has just run, for at least as many periods. */
void sampler_take_factors(const sampler *to, const program *from);

/* Draws it again with checks, and returns the first variable that is not finite or exploded;
 * SIZE_MAX if there is none.  */
size_t draw_find_fault(sampler *source, hash key, uint64_t replication);

#endif
