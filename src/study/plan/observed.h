/* The averages, lags and observed factors that an experiment's options mean in one design. */
#ifndef SCCE_PLAN_OBSERVED_H
#define SCCE_PLAN_OBSERVED_H

#include "study/plan/scenarios.h"

/* Completes a cell's options. Bad input if they name what the design lacks. */
bool observed_settle(expansion *state, const cell *at, option_values *options);

#endif
