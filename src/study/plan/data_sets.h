/* The columns of data that a config's designs use. Each is read once, and then travels with the
 * recipe as an attachment. */
#ifndef SCCE_PLAN_DATA_SETS_H
#define SCCE_PLAN_DATA_SETS_H

#include "study/plan/study.h"

bool data_sets_load(study *plan, design_data *out, problem *why);

#endif
