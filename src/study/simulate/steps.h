/* Runs a program's steps. */
#ifndef SCCE_SIMULATE_STEPS_H
#define SCCE_SIMULATE_STEPS_H

#include "study/simulate/stretch.h"

/* Seeds the streams, and runs the steps that vary only over time. `at` needs its program, and any
 * taps and checking. */
void steps_start(stretch *at, hash varying, hash fixed);

/* Runs the others for the eight units from at->unit. Blocks must be taken in order. */
void steps_run_block(stretch *at);

#endif
