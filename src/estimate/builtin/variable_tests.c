#include "estimate/builtin/variable_tests.h"

#include "estimate/factors/complete.h"
#include "estimate/factors/counting.h"
#include "estimate/factors/incomplete.h"
#include "estimate/inference/measurement.h"

/* Cells, observed or not, of a panel with gaps. Each number of factors is a descent there. */
static const double most_gapped_cells = 2e6;

/* Of the variable's squares: what no factor can be told from. */
static const double least_loss = 1e-12;

scce_status variable_test(const estimator_input *input, const measure *kind,
                          const option_values *options, interruption *watch, scce_test_result *out,
                          test_details *details) {
    arena memory = {0};
    workspace *work = workspace_create(&memory, input);
    if (!work)
        return SCCE_NO_MEMORY;
    work->watch = watch;
    measurement job = measurement_of_panel(kind, work, options);
    scce_status status = measurement_test_panel(&job, 0, out);
    *details = job.details;
    arena_free(&memory);
    return status;
}

/* Whether each unit's line leaves more than rounding. The panel is centred. */
static bool leaves_its_trends(const scce_panel *panel) {
    double all = 0, explained = 0;
    for (const unit_pattern *at = panel->patterns; at < panel->patterns + panel->pattern_count;
         at++)
        for (size_t member = 0; member < at->units; member++) {
            const double *values = panel_series(panel, at, member, 0);
            double sum = 0, squares = 0, products = 0;
            for (size_t row = 0; row < at->rows; row++) {
                double time = (double)(panel->times[at->periods[row]] - panel->times[*at->periods]);
                sum += time;
                squares += time * time;
                products += time * values[row * at->width];
                all += values[row * at->width] * values[row * at->width];
            }
            explained +=
                at->rows > 1 ? products / (squares - sum * sum / (double)at->rows) * products : 0;
        }
    return all - explained > least_loss * all;
}

static scce_status count_factors(workspace *root, factor_counts *out) {
    const scce_panel *panel = root->panel;
    factor_job job = {.work = workspace_derived(root), .of_units = true, .most = out->most + 1};
    if (!job.work || !derived_regression(job.work, false, job.most + 3))
        return SCCE_NO_MEMORY;
    if (panel->pattern_count > 1)
        incomplete_init(&job);
    else
        complete_init(&job);
    if (root->memory->failed)
        return SCCE_NO_MEMORY;
    double losses[MOST_COUNTED + 2];
    job.work->weights = (const lanes *)panel->weights;
    factor_list_known(&job);
    job.route->load(&job);
    job.route->spectrum(&job, job.most, losses);
    if (interruption_check(root->watch))
        return SCCE_INTERRUPTED;
    out->by_eigenvalues = counting_choose(BY_EIGENVALUE_RATIO, losses, out->most, panel->units,
                                          panel->periods, least_loss);
    out->by_growth = counting_choose(BY_GROWTH_RATIO, losses, out->most, panel->units,
                                     panel->periods, least_loss);
    return SCCE_OK;
}

scce_status variable_count_factors(const estimator_input *input, bool trend, interruption *watch,
                                   factor_counts *out) {
    const scce_panel *panel = input->panel;

    /* With gaps, the units' and periods' mean sizes say how many factors there is room for. */
    *out = (factor_counts){
        .most = counting_most(panel->rows / panel->periods, panel->rows / panel->units - trend)};
    if (!out->most)
        return panel->rows / panel->periods < 3 ? SCCE_TOO_FEW_UNITS : SCCE_TOO_FEW_PERIODS;
    if (panel->pattern_count > 1 &&
        (double)panel->units * (double)panel->periods > most_gapped_cells)
        return SCCE_TOO_LARGE;
    if (trend && !leaves_its_trends(panel))
        return SCCE_EXACT_FIT;
    arena memory = {0};
    workspace *root = workspace_create(&memory, input);
    if (!root)
        return SCCE_NO_MEMORY;
    root->watch = watch;
    root->seen.trend = trend;
    scce_status status = count_factors(root, out);
    arena_free(&memory);
    return status;
}
