/* The simulations of one task: one group's, or those of a family, which share each draw. */
#ifndef SCCE_RUN_FAMILY_H
#define SCCE_RUN_FAMILY_H

#include "study/run/simulation.h"

typedef struct {
    arena memory;
    simulation **members;
    size_t count, output_count, rows;

    /* With several members: a draw for each replication of a round. A member then takes all of
     * those in turn, while its workspace is in cache. */
    whole_panel wholes[LONGEST_SHARED_ROUND];
    size_t round;
} family;

/* A group's outputs must follow each other, and the groups with more periods should come first.
 * `around` must outlive it. Free it whatever this returns. */
bool family_init(family *all, const study *plan, const uint64_t *outputs, size_t count,
                 run_context *around, problem *why);
void family_free(family *all);

/* Whether it was made for just these. */
bool family_has(const family *all, const uint64_t *outputs, size_t count);

/* The most replications that one call may run. */
static inline size_t family_round(const family *all) {
    return all->round ? all->round : all->members[0]->round;
}

/* As simulation_run. `values` is NULL, or takes [replication][row] of all the members. */
bool family_run(family *all, uint64_t first, size_t count, double *values, problem *why);

#endif
