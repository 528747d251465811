/* What estimators see of a drawn panel that has gaps, or variables from outside the model. It is
 * arranged as `scce fit` arranges the same rows, and so gives the same numbers. */
#ifndef SCCE_SIMULATE_OBSERVE_H
#define SCCE_SIMULATE_OBSERVE_H

#include "study/simulate/draw.h"

typedef struct {
    const sampler *source;
    bool *is_seen;      /* [unit][period] */
    size_t rows, units; /* a unit that has no row does not count */
    bool *has_period;

    int64_t *times;
    double *factors;
    arena arranged;
    scce_panel *panels[2];
    averages means;
    estimator_input input;
} observer;

/* Failure shows in `memory`. */
void observer_init(observer *seen, const sampler *source, arena *memory);
void observer_free(observer *seen);

/* After a draw, finds the cells that are observed. False if one of them has a value that is not
 * finite, or if `observed` itself has. */
bool observer_choose(observer *seen);

/* Then sets `input`, if there are rows. It lasts until the next call.
 * False without memory. */
bool observer_arrange(observer *seen);

/* Whether `observed` gave only 0 and 1 in the last draw. */
bool observer_is_binary(const observer *seen);

/* Puts NaN in the cells of a copy that are not observed. */
void observer_hide(const observer *seen, const tap *copy);

#endif
