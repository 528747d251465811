#include "fit/analysis/analysis.h"

#include "fit/analysis/diagnose.h"
#include "fit/analysis/long_run.h"
#include "fit/analysis/models.h"
#include "fit/analysis/result.h"
#include "fit/analysis/rounding.h"
#include "fit/analysis/trends.h"
#include "fit/sample/reading.h"

#include <inttypes.h>

/* Of the model's variables, and of any that are only averaged. */
static bool create_panels(const sample *rows, scce_panel **panels, problem *why) {
    arena scratch = {0};
    int64_t *time = ARENA_NEW(&scratch, int64_t, rows->rows);
    if (!time)
        return NO_MEMORY(why);
    for (size_t row = 0; row < rows->rows; row++)
        time[row] = rows->times[rows->period[row]];
    const double *const *values = (const double *const *)rows->values;
    scce_status status =
        panel_from_rows(&panels[0], rows->rows, rows->unit, time, rows->variables, values);
    if (!status && rows->outside)
        status = panel_from_rows(&panels[1], rows->rows, rows->unit, time, rows->outside,
                                 values + rows->variables);
    arena_free(&scratch);
    return status == SCCE_NO_MEMORY
               ? NO_MEMORY(why)
               : !status || BAD_INPUT(why, "%s: %s", rows->path, scce_status_text(status));
}

static series_list common_series(const sample *rows, arena *memory) {
    double *series = ARENA_NEW(memory, double, rows->common * rows->periods);
    for (size_t s = 0; series && s < rows->common; s++)
        for (size_t row = 0; row < rows->rows; row++)
            series[s * rows->periods + rows->period[row]] =
                rows->values[sample_averaged(rows) + s][row];
    return (series_list){series, rows->common};
}

static bool require_an_estimate(const fit_analysis *analysis, problem *why) {
    for (size_t i = 0; i < analysis->result_count; i++)
        if (!analysis->results[i].failure)
            return true;
    problem_set(why, EXIT_BAD_INPUT, "%s:", analysis->rows.path);
    for (size_t i = 0; i < analysis->said.count; i++)
        if (analysis->said.items[i].kind == REMARK_FAILURE)
            problem_append(why, "%s%s", analysis->result_count > 1 ? "\n  " : " ",
                           analysis->said.items[i].words);
    return false;
}

static void report_gaps(fit_analysis *analysis) {
    const sample *rows = &analysis->rows;
    uint64_t gaps = sample_gaps(rows);
    size_t after = 0;
    while (gaps && rows->times[after + 1] - rows->times[after] == 1)
        after++;
    if (gaps)
        REMARK(&analysis->said, REMARK_DATA,
               "With a step of %s, the data skip %" PRIu64 " period%s, first after %s.", rows->step,
               gaps, plural(gaps), rows->period_labels[after]);
    if (gaps && gaps < rows->periods && rows->has_days && strstr(rows->step, "day"))
        remarks_add(&analysis->said, REMARK_DATA,
                    "If those are holidays, --frequency observed takes the periods present as "
                    "consecutive.");
}

static void report_clusters(fit_analysis *analysis) {
    enum { FEW_CLUSTERS = 20 };
    const sample *rows = &analysis->rows;
    size_t count = rows->clusters.count;
    if (count)
        REMARK(&analysis->said, REMARK_METHOD,
               "Errors and resamples take the %zu clusters of '%s' in place of the units.", count,
               rows->cluster_name);
    if (count && count < FEW_CLUSTERS)
        REMARK(&analysis->said, REMARK_WARNING,
               "With only %zu clusters the errors are imprecise, and often too small.", count);
}

static void measure_spells(fit_analysis *analysis) {
    const sample *rows = &analysis->rows;
    for (size_t row = 0, end; row < rows->rows; row = end) {
        end = spell_end(rows, row);
        if (analysis->unit_is_used[rows->unit[row]])
            spells_add(&analysis->spells, end - row);
    }
}

static bool find_results(fit_analysis *analysis, scce_panel *const *panels, problem *why) {
    null_laws laws = {.memory = &analysis->memory};
    const estimator_input input = {.panel = panels[0],
                                   .laws = &laws,
                                   .outside = panels[1],
                                   .earlier = analysis->rows.earlier,
                                   .clusters = analysis->rows.clusters,
                                   .factors = common_series(&analysis->rows, &analysis->memory)};
    analysis->unit_is_used = ARENA_NEW(&analysis->memory, bool, analysis->rows.units);
    analysis->swamped = rounding_swamps(&analysis->rows);
    long_run_list(analysis);
    for (size_t i = 0; i < analysis->result_count; i++)
        if (analysis->memory.failed || interruption_check(&analysis->watch) ||
            !result_find(analysis, &input, &analysis->results[i]))
            return analysis->watch.happened ? FAILURE(why, "interrupted") : NO_MEMORY(why);
    measure_spells(analysis);
    return require_an_estimate(analysis, why) && trends_examine(analysis, &input, why);
}

bool analysis_run(fit_analysis *analysis, data_table *data, const fit_request *request,
                  problem *why) {
    analysis->keeps_residuals = request->keep_residuals;
    analysis->keeps_unit_slopes = request->keep_unit_slopes;
    analysis->watch = request->watch;
    data_selection wanted = request_selection(request);
    bool done = sample_read(&analysis->rows, data, &wanted, &analysis->said, why);
    data_free(data);
    if (!done)
        return false;
    report_gaps(analysis);
    scce_panel *panels[2] = {NULL, NULL};
    report_clusters(analysis);
    done = (!request->wald || hypothesis_read(&analysis->wald, request->wald, &analysis->rows,
                                              &analysis->memory, &analysis->said, why)) &&
           models_list(analysis, request, why) && diagnose_sample(analysis, why) &&
           create_panels(&analysis->rows, panels, why) && find_results(analysis, panels, why);
    scce_panel_free(panels[0]);
    scce_panel_free(panels[1]);
    return done && ((!analysis->memory.failed && !analysis->said.memory.failed) || NO_MEMORY(why));
}

void analysis_free(fit_analysis *analysis) {
    arena_free(&analysis->rows.memory);
    arena_free(&analysis->said.memory);
    arena_free(&analysis->memory);
}
