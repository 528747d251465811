/* Drawing one replication's panel. */
#ifndef SCCE_SIMULATE_DRAW_H
#define SCCE_SIMULATE_DRAW_H

#include "estimate/averages.h"
#include "simulate/program.h"

/* All that a panel's random numbers depend on, but for the replication. */
hash draw_key(uint64_t seed, const design *dgp, size_t units, size_t periods);

/* Fills the panel, its averages and the program's factors. Replications count from 0. */
void draw_panel(program *compiled, hash key, uint64_t replication, averages *means);

/* Draws it again with checks, and returns the first variable that is not finite; SIZE_MAX if all
 * are. */
size_t draw_find_fault(program *compiled, hash key, uint64_t replication, averages *means);

#endif
