/* What a model's lags imply for its averages (Chudik and Pesaran 2015), and for its long run. */
#ifndef SCCE_RECORD_DYNAMICS_H
#define SCCE_RECORD_DYNAMICS_H

#include "algebra/lanes.h"

#include <math.h>

/* Variables with the same root are one series at different lags. Variable 0 is y. */
typedef struct {
    size_t count, roots[MOST_VARIABLES], lags[MOST_VARIABLES];
} lag_pattern;

static inline bool is_lag_of(const lag_pattern *model, size_t own, size_t other) {
    return model->roots[own] == model->roots[other] && model->lags[own] > model->lags[other];
}

/* A bit for each variable that is a lag of another. */
uint32_t dynamics_lagged(const lag_pattern *model);
bool dynamics_lags_outcome(const lag_pattern *model);

/* Once nothing changes any more, variable v is settles_to[v][w] times variable w. A regressor has
 * a long-run effect if it settles to itself. */
typedef struct {
    size_t count;
    double settles_to[MOST_VARIABLES][MOST_VARIABLES];
} steady_state;

static inline bool steady_has_effect(const steady_state *state, size_t own) {
    return state->settles_to[own][own] != 0;
}

/* The slopes of all that settles to the variable, summed. */
double steady_sum(const steady_state *state, size_t own, const double *slopes);

/* Whether the slopes of y's past sum to less than 1. */
bool steady_is_reached(const steady_state *state, const double *slopes);

/* A variable's sum, over one less that of y's past; NaN if the latter is 1. */
double steady_effect(const steady_state *state, size_t own, const double *slopes);

#endif
