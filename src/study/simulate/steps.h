/* Runs a program's steps. */
#ifndef SCCE_SIMULATE_STEPS_H
#define SCCE_SIMULATE_STEPS_H

#include "study/simulate/stretch.h"

/* Seeds the streams, and runs the steps that vary only over time. `at` needs its program, and any
 * taps and checking. */
void steps_start(stretch *at, hash varying, hash fixed);

/* Moves on to the block that starts with that unit, where each block has its own streams. */
void steps_skip(stretch *at, size_t unit);

/* Runs the others for the eight units from at->unit. Blocks must be taken in order. */
void steps_run_block(stretch *at);

#endif
