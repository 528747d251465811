/* The rank that a design gives a basis, which dummies and ties make less than its columns. It
 * matters only where those leave no room. Expanding a config draws nothing, and leaves such ranks
 * in doubt. */
#ifndef SCCE_PLAN_RANKS_H
#define SCCE_PLAN_RANKS_H

#include "study/plan/study.h"

/* Does nothing unless the rank is in doubt. */
void cell_settle_rank(cell *at, size_t rank);
bool ranks_in_doubt(const study *plan);

/* Takes what another study knows of the same estimates. */
void ranks_copy(study *plan, const study *known);

/* Settles the rest by the median over the first few replications, unless a basis is too large to
 * try. Fails only without memory. */
bool ranks_try(study *plan, problem *why);

#endif
