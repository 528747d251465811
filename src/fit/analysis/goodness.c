#include "fit/analysis/goodness.h"

#include <math.h>

const goodness_words goodness_table[GOODNESS_COUNT] = {
    [GOODNESS_R2] = {"r2", "R-squared"},
    [GOODNESS_WITHIN] = {"r2_within", "Within R-squared"},
    [GOODNESS_HPY] = {"r2_hpy", "HPY R-squared"},
    [GOODNESS_RMSE] = {"rmse", "RMSE"}};

void goodness_add_unit(outcome_spread *spread, const double *values, size_t count) {
    if (!count)
        return;

    /* Around one of its own values, so that a large level costs no digits. */
    double sum = 0, squares = 0, size = (double)count;
    for (size_t t = 0; t < count; t++) {
        sum += values[t] - values[0];
        squares += (values[t] - values[0]) * (values[t] - values[0]);
    }
    double gap = values[0] - spread->mean + sum / size, share = size / (spread->count + size);
    spread->within += squares - sum * sum / size;
    spread->between += gap * gap * spread->count * share;
    spread->mean += gap * share;
    spread->count += size;
}

/* NaN if there is only rounding error to explain, and 0 if only that is explained. */
static double explained(double left, double whole, double noise) {
    double share = whole > noise ? 1 - left / whole : NAN;
    return fabs(share) < 1e-12 ? 0 : share;
}

void goodness_find(const fit_analysis *analysis, const estimation *run,
                   const outcome_spread *spread, fit_result *result) {
    double left, net, degrees = (double)result->summary.residual_degrees;
    double noise = spread->count * analysis->rows.noise[0] * analysis->rows.noise[0];
    estimation_squares(run, &left, &net);
    if (analysis->swamped && left == 0)
        return;
    double *found = result->goodness,
           within_degrees = spread->count - (double)result->summary.units;
    found[GOODNESS_R2] = explained(left, spread->within + spread->between, noise);
    found[GOODNESS_RMSE] = degrees > 0 ? sqrt(left / degrees) : NAN;
    if (estimator_keeps_unit_means(result->method, &result->account.options))
        return;
    found[GOODNESS_WITHIN] = explained(left, net, noise + 1e-16 * spread->within);
    if (degrees > 0)
        found[GOODNESS_HPY] = explained(left * within_degrees / degrees, spread->within, noise);
}
