/* With common draws, the groups whose panels are corners of one group's. They are computed
 * together, from one draw. That only saves time: no number depends on it. */
#ifndef SCCE_PLAN_FAMILIES_H
#define SCCE_PLAN_FAMILIES_H

#include "study/plan/study.h"

/* Sets each group's `head` and `next_in_family`. False without memory. */
bool families_form(study *plan);

#endif
