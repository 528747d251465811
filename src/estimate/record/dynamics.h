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

    /* In error-correction form y is `scale` times the change in a level, of which this regressor
     * is a lag. The effects are then on that level. Otherwise 0. */
    size_t level;
    double scale;
} steady_state;

static inline bool steady_has_effect(const steady_state *state, size_t own) {
    return state->settles_to[own][own] != 0 && own != state->level;
}

/* The slopes of all that settles to the variable, summed. */
double steady_sum(const steady_state *state, size_t own, const double *slopes);

/* The share of a gap to the long run that one period adds: the sum for y's past less 1, or in
 * error-correction form the level's. */
double steady_adjustment(const steady_state *state, const double *slopes);

/* What divides a variable's sum to give its effect. */
static inline double steady_divisor(const steady_state *state, const double *slopes) {
    return (state->level ? 0 : 1) - steady_sum(state, state->level, slopes);
}

/* Whether the adjustment is below 0. */
bool steady_is_reached(const steady_state *state, const double *slopes);

/* NaN if there is no adjustment. */
double steady_effect(const steady_state *state, size_t own, const double *slopes);

#endif
