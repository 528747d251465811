/* The unit bootstrap of an estimator that takes plain arrays. It resamples the same units as that
 * of the built-in ones, and copies their rows. */
#ifndef SCCE_RUN_RESAMPLER_H
#define SCCE_RUN_RESAMPLER_H

#include "study/run/piles.h"

/* Before any call. Failure shows in `memory`. */
void resampler_create(pile_work *work, size_t capacity, arena *memory);

/* For each measure that resamples, on the pile's panel of that number. */
bool resampler_run(pile_work *work, size_t panel_number, uint64_t seed, outcome *found,
                   problem *why);

#endif
