/* A design as estimators see it: its variables' names, which are lags of which, and its long run.
 */
#ifndef SCCE_PLAN_DESIGN_MODEL_H
#define SCCE_PLAN_DESIGN_MODEL_H

#include "estimate/record/model.h"
#include "study/simulate/design.h"

/* With no N and T yet. `factor_names` is room for MOST_FACTORS. */
panel_model design_model(const design *dgp, const char **factor_names);

/* Bad input unless a regressor is a lag of y, another is not, and the true model is stable. */
bool design_steady_state(const design *dgp, const lag_pattern *lags, steady_state *out,
                         problem *why);

#endif
