/* The time of the estimators whose work depends on the data, from one drawn panel. */
#ifndef SCCE_PLAN_TRIAL_COSTS_H
#define SCCE_PLAN_TRIAL_COSTS_H

#include "study/plan/study.h"

/* Corrects their cells' costs. Fails only without memory. */
bool trial_costs_find(study *plan, problem *why);

#endif
