#include "fit/analysis/long_run.h"

/* A bit for each regressor that uses the outcome's past and does not settle to a multiple of it. */
static uint32_t find_obstacles(const sample *rows) {
    uint32_t found = 0;
    for (size_t v = 1; v < rows->variables; v++)
        for (size_t w = 1; w < rows->variables; w++)
            found |= (uint32_t)(rows->steady.settles_to[v][w] != 0) << v;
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
    else if (rows->steady.settles_to[0][0] == 0)
        remarks_add(&analysis->said, REMARK_METHOD,
                    "No long-run effects: the outcome is 0 once the regressors stop changing.");
    else
        for (size_t v = 1; v < rows->variables; v++)
            analysis->long_run_terms |= (uint32_t)(rows->steady.settles_to[v][v] != 0) << (v - 1);
}

/* Whose own model has no long run. */
static name_list unstable_units(const sample *rows, const estimation *run) {
    name_list unstable = {0};
    double slopes[SCCE_MAX_REGRESSORS];
    for (size_t unit = 0; unit < rows->units; unit++)
        if (!estimation_unit_slopes(run, unit, slopes) && !steady_is_reached(&rows->steady, slopes))
            name_list_add(&unstable, rows->unit_labels[unit]);
    return unstable;
}

void long_run_find(fit_analysis *analysis, const estimation *run, fit_result *result) {
    const sample *rows = &analysis->rows;
    if (!analysis->long_run_terms)
        return;
    double persistence = steady_sum(&rows->steady, 0, result->summary.slopes);
    if (!isnan(persistence) && !steady_is_reached(&rows->steady, result->summary.slopes)) {
        REMARK(&analysis->said, REMARK_WARNING,
               "%s has no long-run effects: the slopes of the outcome's lags sum to %.4g, which is "
               "not below 1.",
               result->label, persistence);
        return;
    }
    for (size_t j = 0; j + 1 < rows->variables; j++)
        if (analysis->long_run_terms >> j & 1 && !isnan(result->summary.slopes[j]))
            result->long_run[j] = estimation_long_run(run, &rows->steady, j + 1, &result->intervals,
                                                      analysis->inference.of[OPTION_LEVEL]);
    name_list unstable =
        result->method->pooling == SCCE_MEAN_GROUP ? unstable_units(rows, run) : (name_list){0};
    if (unstable.count)
        REMARK(
            &analysis->said, REMARK_WARNING,
            "The long-run effects of %s average in %zu unit%s whose slopes on the outcome's lags "
            "sum to 1 or more (%s).",
            result->label, unstable.count, plural(unstable.count), unstable.words);
}
