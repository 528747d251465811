#include "estimate/inference/long_run.h"

#include "estimate/regression/by_unit.h"

/* On the fewest degrees of freedom of the slopes that enter. */
static effect pooled_effect(const double *slopes, const steady_state *state, size_t variable,
                            const slope_intervals *known) {
    double adjustment = 1 - steady_sum(state, 0, slopes);
    effect found = {.estimate = steady_effect(state, variable, slopes), .se = NAN};
    if (!known)
        return found;
    double gradient[SCCE_MAX_REGRESSORS], variance = 0;
    found.degrees = known->degrees[variable - 1];
    for (size_t j = 0; j + 1 < state->count; j++) {
        const double *shares = state->settles_to[j + 1];
        gradient[j] = (shares[0] * found.estimate + shares[variable]) / adjustment;
        found.degrees = gradient[j] != 0 ? fmin(found.degrees, known->degrees[j]) : found.degrees;
        for (size_t k = 0; k <= j; k++)
            variance += (k == j ? 1 : 2) * gradient[j] * gradient[k] * known->covariance[j][k];
    }
    found.se = sqrt(variance);
    return found;
}

static effect mean_effect(const regression *reported, const steady_state *state, size_t variable) {
    double units = 0, mean = 0, squares = 0, slopes[SCCE_MAX_REGRESSORS];
    for (size_t unit = 0; unit < reported->work->panel->units; unit++) {
        if (regression_unit_slopes(reported, unit, slopes))
            continue;
        double own = steady_effect(state, variable, slopes), gap = own - mean;
        mean += gap / ++units;
        squares += gap * (own - mean);
    }
    return (effect){.estimate = mean, .se = sqrt(squares / (units * (units - 1)))};
}

effect long_run_effect(const regression *reported, const steady_state *state, size_t variable,
                       const slope_intervals *known) {
    known = known && !isnan(known->se[variable - 1]) ? known : NULL;
    effect found = reported->pooling == SCCE_POOLED
                       ? pooled_effect(reported->summary.slopes, state, variable, known)
                       : mean_effect(reported, state, variable);
    found.se = known ? found.se : NAN;
    return found;
}

void long_run_enclose(effect *found, critical_memory *critical, double level) {
    double reach = found->se * critical_value(critical, level, fmax(found->degrees, 0));
    found->low = found->estimate - reach;
    found->high = found->estimate + reach;
}
