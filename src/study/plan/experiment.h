/* Expands one [experiment] over its grid. */
#ifndef SCCE_PLAN_EXPERIMENT_H
#define SCCE_PLAN_EXPERIMENT_H

#include "study/plan/scenarios.h"

bool experiment_expand(study *plan, design_cache *designs, const section *part, problem *why);

#endif
