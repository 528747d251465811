/* Keeps the past of the variables that are lagged, and sees whether it explodes. */
#ifndef SCCE_SIMULATE_HISTORY_H
#define SCCE_SIMULATE_HISTORY_H

#include "study/simulate/stretch.h"

/* Call after the steps of a stretch of periods or observations. Sets `exploded`. */
void histories_advance(stretch *at);

#endif
