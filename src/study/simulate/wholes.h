/* Moves a stretch of values to and from an array for the whole panel. */
#ifndef SCCE_SIMULATE_WHOLES_H
#define SCCE_SIMULATE_WHOLES_H

#include "study/simulate/stretch.h"

void whole_load(const stretch *at, const step *now);
void whole_save(const stretch *at, const step *now);

#endif
