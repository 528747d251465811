/* Copies of a design's variables as plain arrays. */
#ifndef SCCE_SIMULATE_TAPS_H
#define SCCE_SIMULATE_TAPS_H

#include "study/simulate/stretch.h"

/* Takes a copy of a variable as it is drawn, without the burn-in and before any centring. Unit i's
 * value in period t goes to target[i * unit_step + t * period_step]. */
typedef struct tap {
    size_t variable; /* of the design, with y after the last */
    double *target;
    size_t unit_step, period_step;
    bool starts_model;
} tap;

/* Sets the first taps of a list, for y and then x1, x2, ... A tap of u needs those before it. */
void taps_choose_model(tap *taps, const design *dgp);

/* At the step where a variable is complete for this stretch. */
void taps_take(const stretch *at, const step *now);

/* Once the panel is drawn. */
void taps_finish(const tap *taps, size_t count, const design *dgp, const scce_panel *panel);

#endif
