/* Adds cells to a study, and such of their groups and outputs as are new. */
#ifndef SCCE_PLAN_CELLS_H
#define SCCE_PLAN_CELLS_H

#include "study/plan/study.h"

/* Sets the group of a cell that is still to be declared. */
bool cells_find_group(study *plan, cell *asked, problem *why);

/* With an output for all that it declares. An interval also gets its power against each offset. */
bool cells_add(study *plan, const cell *added, const key_values *offsets, problem *why);

#endif
