/* Rough needs of time and memory. They size the first tasks and refuse giants; no result depends on
 * them. */
#ifndef SCCE_PLAN_COST_H
#define SCCE_PLAN_COST_H

#include "study/plan/study.h"

/* Core-seconds for one replication of an output, with its share of the drawing. */
double cost_seconds(const study *plan, size_t which);

/* The part of its outputs' costs that is drawing, unless the group is a corner of another. */
double cost_drawing_seconds(const cell_group *group);

/* Replaces the guess for a cell's estimator by what one call took. */
void cost_correct(cell *at, double seconds);

/* What a rank needs to hold the study itself. */
double cost_plan_bytes(const study *plan);

/* What it needs besides to compute a group. */
double cost_bytes(const study *plan, const cell_group *group);

/* Bad input if a group exceeds the config's memory_limit. */
bool cost_check_memory(const study *plan, problem *why);

/* Such as "2.5 MB". */
const char *cost_size_text(double bytes, char (*buffer)[32]);

#endif
