/* What a model's lags imply for its averages (Chudik and Pesaran 2015). */
#ifndef SCCE_ESTIMATORS_DYNAMICS_H
#define SCCE_ESTIMATORS_DYNAMICS_H

#include "algebra/lanes.h"
#include "options/options.h"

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

/* Gives `average_lags` its default, unless it has a value. */
void dynamics_settle_lags(const lag_pattern *model, size_t periods, option_values *options);

#endif
