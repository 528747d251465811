#include "estimate/estimators/dynamics.h"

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

void dynamics_settle_lags(const lag_pattern *model, size_t periods, option_values *options) {
    const option_id id = OPTION_AVERAGE_LAGS;
    if (option_used(options, id))
        option_settle(options, id, options->of[id], options->words[id]);
    else if (dynamics_lags_outcome(model))
        option_settle(options, id, floor(operation_apply(OP_POWER, (double)periods, 1.0 / 3)),
                      DEFAULT_LAG_RULE);
    else
        option_settle(options, id, 0, "0");
}
