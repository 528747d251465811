#include "estimate/inference/long_run.h"

#include "estimate/inference/above_units.h"
#include "estimate/regression/by_unit.h"

/* On the fewest degrees of freedom of the slopes that enter. */
static effect by_delta_method(double value, const double *gradient, size_t size,
                              const slope_intervals *known) {
    effect found = {.estimate = value, .se = NAN};
    if (!known || isnan(known->se[0]))
        return found;
    double variance = 0;
    found.degrees = INFINITY;
    for (size_t j = 0; j < size; j++) {
        found.degrees = gradient[j] != 0 ? fmin(found.degrees, known->degrees[j]) : found.degrees;
        for (size_t k = 0; k <= j; k++)
            variance += (k == j ? 1 : 2) * gradient[j] * gradient[k] * known->covariance[j][k];
    }
    found.se = sqrt(variance);
    return found;
}

effect long_run_at_slopes(const estimate *subject, const steady_state *state, size_t variable,
                          const slope_intervals *known) {
    const double *slopes = subject->reported->summary.slopes;
    double value = steady_effect(state, variable, slopes), divisor = steady_divisor(state, slopes);
    double gradient[SCCE_MAX_REGRESSORS] = {0};
    for (size_t j = 0; j + 1 < state->count; j++) {
        const double *shares = state->settles_to[j + 1];
        gradient[j] = (shares[state->level] * value + shares[variable]) / divisor;
    }
    return by_delta_method(value, gradient, state->count - 1, known);
}

effect long_run_adjustment(const estimate *subject, const steady_state *state,
                           const slope_intervals *known) {
    double gradient[SCCE_MAX_REGRESSORS] = {0};
    for (size_t j = 0; j + 1 < state->count; j++)
        gradient[j] = state->settles_to[j + 1][state->level] / (state->level ? state->scale : 1);
    return by_delta_method(steady_adjustment(state, subject->reported->summary.slopes), gradient,
                           state->count - 1, known);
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

static void cluster_effect(effect *found, const estimate *subject, const steady_state *state,
                           size_t variable) {
    const scce_panel *panel = subject->reported->work->panel;
    double units = (double)subject->reported->summary.units, slopes[SCCE_MAX_REGRESSORS];
    arena scratch = {0};
    lanes *shares = ARENA_NEW(&scratch, lanes, panel->blocks);
    for (size_t unit = 0; shares && unit < panel->units; unit++) {
        size_t place = panel_place(panel, unit);
        if (!regression_unit_slopes(subject->reported, unit, slopes))
            shares[place / LANES][place % LANES] =
                (steady_effect(state, variable, slopes) - found->estimate) / units;
    }
    slope_intervals combined;
    bool exists = shares && !clusters_combine(subject, (const lanes *)shares, 1,
                                              units / (units - 1), &combined);
    found->se = exists ? sqrt(combined.covariance[0][0]) : NAN;
    found->degrees = exists ? combined.degrees[0] : 0;
    arena_free(&scratch);
}

effect long_run_effect(const estimate *subject, const steady_state *state, size_t variable,
                       const slope_intervals *known) {
    if (subject->reported->pooling == SCCE_POOLED)
        return long_run_at_slopes(subject, state, variable, known);
    effect found = mean_effect(subject->reported, state, variable);
    if (!known || isnan(known->se[variable - 1]))
        found.se = NAN;
    else if (clusters_of(subject))
        cluster_effect(&found, subject, state, variable);
    return found;
}

void long_run_enclose(effect *found, critical_memory *critical, double level) {
    double reach = found->se * critical_value(critical, level, fmax(found->degrees, 0));
    found->low = found->estimate - reach;
    found->high = found->estimate + reach;
}
