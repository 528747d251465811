#include "fit/analysis/long_run.h"

/* A bit for each regressor that uses the outcome's past and does not settle to a multiple of it. */
static uint32_t find_obstacles(const sample *rows) {
    uint32_t found = 0;
    for (size_t v = 1; v < rows->variables; v++)
        for (size_t w = 1; w < rows->variables; w++)
            found |= (uint32_t)(rows->steady.settles_to[v][w] != 0 && w != rows->steady.level) << v;
    return found & rows->uses_past;
}

void long_run_list(fit_analysis *analysis) {
    const sample *rows = &analysis->rows;
    uint32_t obstacles = find_obstacles(rows);
    if (!sample_is_dynamic(rows) && !obstacles)
        return;
    if (obstacles)
        REMARK(&analysis->said, REMARK_METHOD,
               "No long-run effects: '%s' uses the outcome's past but is not a lag of %s.",
               sample_first_name(rows, obstacles), rows->steady.level ? "its level" : "it");
    else if (rows->steady.settles_to[0][0] == 0 && !rows->steady.level)
        remarks_add(&analysis->said, REMARK_METHOD,
                    "No long-run effects: the outcome is 0 once the regressors stop changing.");
    else
        analysis->has_adjustment = true;
    for (size_t v = 1; analysis->has_adjustment && v < rows->variables; v++)
        analysis->long_run_terms |= (uint32_t)steady_has_effect(&rows->steady, v) << (v - 1);
    if (analysis->long_run_terms && rows->steady.level)
        REMARK(&analysis->said, REMARK_METHOD,
               "This is an error-correction form: the long-run effects are on the level in '%s'.",
               rows->names[rows->steady.level]);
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

static void warn_of_instability(fit_analysis *analysis, const fit_result *result) {
    const steady_state *state = &analysis->rows.steady;
    if (state->level)
        REMARK(&analysis->said, REMARK_WARNING,
               "%s has no long-run effects: its speed of adjustment is %.4g, which is not below 0.",
               result->label, result->adjustment.estimate);
    else
        REMARK(&analysis->said, REMARK_WARNING,
               "%s has no long-run effects: the slopes of the outcome's lags sum to %.4g, which is "
               "not below 1.",
               result->label, steady_sum(state, 0, result->summary.slopes));
}

void long_run_find(fit_analysis *analysis, const estimation *run, fit_result *result) {
    const sample *rows = &analysis->rows;
    const steady_state *state = &rows->steady;
    const slope_intervals *known = &result->intervals;
    double level = analysis->inference.of[OPTION_LEVEL];
    bool is_mean_group = result->method->pooling == SCCE_MEAN_GROUP;
    if (!analysis->has_adjustment || isnan(steady_adjustment(state, result->summary.slopes)))
        return;
    result->adjustment = estimation_long_run(run, state, LONG_RUN_ADJUSTMENT, 0, known, level);
    if (!analysis->long_run_terms)
        return;
    if (!steady_is_reached(state, result->summary.slopes)) {
        warn_of_instability(analysis, result);
        return;
    }
    for (size_t j = 0; j + 1 < rows->variables; j++) {
        if (!(analysis->long_run_terms >> j & 1) || isnan(result->summary.slopes[j]))
            continue;
        result->long_run[j] = estimation_long_run(run, state, LONG_RUN_EFFECT, j + 1, known, level);

        /* Summing the units' effects in clusters takes memory, and nothing else can fail there. */
        analysis->memory.failed |= is_mean_group && rows->clusters.count && !isnan(known->se[j]) &&
                                   isfinite(result->long_run[j].estimate) &&
                                   isnan(result->long_run[j].se);
        if (is_mean_group)
            result->long_run_at_means[j] =
                estimation_long_run(run, state, LONG_RUN_AT_SLOPES, j + 1, known, level);
    }
    name_list unstable = is_mean_group ? unstable_units(rows, run) : (name_list){0};
    if (unstable.count)
        REMARK(&analysis->said, REMARK_WARNING,
               "The long-run effects of %s average in %zu unit%s whose %s (%s).", result->label,
               unstable.count, plural(unstable.count),
               state->level ? "speed of adjustment is not below 0"
                            : "slopes on the outcome's lags sum to 1 or more",
               unstable.words);
}
