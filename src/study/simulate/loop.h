/* Runs the steps that depend on their own past, one period after another. */
#ifndef SCCE_SIMULATE_LOOP_H
#define SCCE_SIMULATE_LOOP_H

#include "study/simulate/stretch.h"

/* No step may touch the panel. NULL without memory. */
const loop_body *loop_create(arena *memory, step_list list);
void loop_run(const stretch *at, const loop_body *body);

#endif
