/* A design as estimators see it: its variables' names, which are lags of which, and its long run.
 */
#ifndef SCCE_PLAN_DESIGN_MODEL_H
#define SCCE_PLAN_DESIGN_MODEL_H

#include "estimate/record/model.h"
#include "study/simulate/design.h"

/* Settles what an experiment's estimators are shown: obs. variables that it averages, and time.
 * variables that it takes as observed, whether or not they are among the design's `factors`. */
bool design_show(design *dgp, const option_grid *grid, option_id *culprit, problem *why);

typedef struct {
    const char *variables[MOST_AVERAGED], *factors[MOST_FACTORS];
} model_names;

/* With no N and T yet. It points into `names`. */
panel_model design_model(const design *dgp, model_names *names);

/* Bad input unless a regressor is a lag of y, another is not, and the true model is stable. */
bool design_steady_state(const design *dgp, const lag_pattern *lags, steady_state *out,
                         problem *why);

#endif
