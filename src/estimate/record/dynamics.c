#include "estimate/record/dynamics.h"

uint32_t dynamics_lagged(const lag_pattern *model) {
    uint32_t lagged = 0;
    for (size_t v = 1; v < model->count; v++)
        for (size_t other = 0; other < model->count; other++)
            lagged |= (uint32_t)is_lag_of(model, v, other) << v;
    return lagged;
}

bool dynamics_lags_outcome(const lag_pattern *model) {
    for (size_t v = 1; v < model->count; v++)
        if (is_lag_of(model, v, 0))
            return true;
    return false;
}

double steady_sum(const steady_state *state, size_t own, const double *slopes) {
    double sum = 0;
    for (size_t v = 1; v < state->count; v++)
        if (state->settles_to[v][own] != 0)
            sum += state->settles_to[v][own] * slopes[v - 1];
    return sum;
}

/* Slopes carry about eleven digits, so a sum this near to 1 may be 1. */
static const double least_adjustment = 1e-9;

double steady_adjustment(const steady_state *state, const double *slopes) {
    return -steady_divisor(state, slopes) / (state->level ? state->scale : 1);
}

bool steady_is_reached(const steady_state *state, const double *slopes) {
    return steady_adjustment(state, slopes) < -least_adjustment;
}

double steady_effect(const steady_state *state, size_t own, const double *slopes) {
    return fabs(steady_adjustment(state, slopes)) > least_adjustment
               ? steady_sum(state, own, slopes) / steady_divisor(state, slopes)
               : NAN;
}
