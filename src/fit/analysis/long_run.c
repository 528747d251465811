#include "fit/analysis/long_run.h"

#include "algebra/distributions.h"
#include "estimate/regression/by_unit.h"

/* Slopes carry about eleven digits, so a sum this near to 1 may be 1. */
static const double least_adjustment = 1e-9;

/* A bit for each regressor that uses the outcome's past and does not settle to a multiple of it. */
static uint32_t find_obstacles(const sample *rows) {
    uint32_t found = 0;
    for (size_t v = 1; v < rows->variables; v++)
        for (size_t w = 1; w < rows->variables; w++)
            found |= (uint32_t)(rows->settles_to[v][w] != 0) << v;
    return found & rows->uses_past;
}

void long_run_list(fit_analysis *analysis) {
    const sample *rows = &analysis->rows;
    if (!dynamics_lags_outcome(&rows->lags))
        return;
    uint32_t obstacles = find_obstacles(rows);
    if (obstacles)
        REMARK(&analysis->said, REMARK_METHOD,
               "No long-run effects: '%s' uses the outcome's past but is not a lag of it.",
               sample_first_name(rows, obstacles));
    else if (rows->settles_to[0][0] == 0)
        remarks_add(&analysis->said, REMARK_METHOD,
                    "No long-run effects: the outcome is 0 once the regressors stop changing.");
    else
        for (size_t v = 1; v < rows->variables; v++)
            analysis->long_run_terms |= (uint32_t)(rows->settles_to[v][v] != 0) << (v - 1);
}

static double sum_of(const sample *rows, size_t variable, const double *slopes) {
    double sum = 0;
    for (size_t v = 1; v < rows->variables; v++)
        if (rows->settles_to[v][variable] != 0)
            sum += rows->settles_to[v][variable] * slopes[v - 1];
    return sum;
}

/* `degrees` is 0 for the normal law. */
static effect with_interval(const fit_analysis *analysis, double value, double variance,
                            double degrees) {
    double level = analysis->inference.of[OPTION_LEVEL], normal = normal_critical(level);
    double se = sqrt(variance);
    double reach = se * (degrees > 0 ? student_critical(level, normal, degrees) : normal);
    return (effect){value, se, value - reach, value + reach};
}

/* The delta method, on the fewest degrees of freedom of the slopes that enter. */
static effect pooled_effect(const fit_analysis *analysis, const fit_result *result,
                            size_t variable) {
    const sample *rows = &analysis->rows;
    const slope_intervals *known = &result->intervals;
    double adjustment = 1 - sum_of(rows, 0, result->summary.slopes);
    double ratio = sum_of(rows, variable, result->summary.slopes) / adjustment;
    double gradient[SCCE_MAX_REGRESSORS], variance = 0, degrees = known->degrees[variable - 1];
    for (size_t j = 0; j + 1 < rows->variables; j++) {
        const double *shares = rows->settles_to[j + 1];
        gradient[j] = (shares[0] * ratio + shares[variable]) / adjustment;
        degrees = gradient[j] != 0 ? fmin(degrees, known->degrees[j]) : degrees;
        for (size_t k = 0; k <= j; k++)
            variance += (k == j ? 1 : 2) * gradient[j] * gradient[k] * known->covariance[j][k];
    }
    return with_interval(analysis, ratio, isnan(known->se[0]) ? NAN : variance, degrees);
}

/* Lists the units whose own model has no long run. */
static effect mean_effect(const fit_analysis *analysis, const regression *answer,
                          const fit_result *result, size_t variable, name_list *unstable) {
    const sample *rows = &analysis->rows;
    double units = 0, mean = 0, squares = 0, slopes[SCCE_MAX_REGRESSORS];
    *unstable = (name_list){0};
    for (size_t unit = 0; unit < rows->units; unit++) {
        if (regression_unit_slopes(answer, unit, slopes))
            continue;
        double adjustment = 1 - sum_of(rows, 0, slopes);
        double ratio =
            fabs(adjustment) > least_adjustment ? sum_of(rows, variable, slopes) / adjustment : NAN;
        double gap = ratio - mean;
        mean += gap / ++units;
        squares += gap * (ratio - mean);
        if (adjustment <= least_adjustment)
            name_list_add(unstable, rows->unit_labels[unit]);
    }
    return with_interval(analysis, mean,
                         isnan(result->intervals.se[0]) ? NAN : squares / (units * (units - 1)), 0);
}

void long_run_find(fit_analysis *analysis, const regression *answer, fit_result *result) {
    const sample *rows = &analysis->rows;
    if (!analysis->long_run_terms)
        return;
    double persistence = sum_of(rows, 0, result->summary.slopes);
    if (persistence >= 1 - least_adjustment) {
        REMARK(&analysis->said, REMARK_WARNING,
               "%s has no long-run effects: the slopes of the outcome's lags sum to %.4g, which is "
               "not below 1.",
               result->label, persistence);
        return;
    }
    name_list unstable = {0};
    for (size_t j = 0; j + 1 < rows->variables; j++)
        if (analysis->long_run_terms >> j & 1 && !isnan(result->summary.slopes[j]))
            result->long_run[j] = result->method->pooling == SCCE_POOLED
                                      ? pooled_effect(analysis, result, j + 1)
                                      : mean_effect(analysis, answer, result, j + 1, &unstable);
    if (unstable.count)
        REMARK(
            &analysis->said, REMARK_WARNING,
            "The long-run effects of %s average in %zu unit%s whose slopes on the outcome's lags "
            "sum to 1 or more (%s).",
            result->label, unstable.count, plural(unstable.count), unstable.words);
}
