/* Newey and West's (1987) errors, within each unit. */
#include "estimate/inference/sandwich.h"
#include "estimate/regression/by_unit.h"

static void add_block(measurement *job, const unit_pattern *pattern, size_t block,
                      slope_intervals *out) {
    workspace *work = job->subject->work;
    size_t size = measurement_regressors(job), length = pattern->rows * LANES;
    const double *projected = regression_errors(job->subject->fitted, pattern, block, work->errors);
    double *scores = work->scratch, *smoothed = scores + size * length;
    for (size_t j = 0; j < size; j++)
        kernels_chosen()->map(OP_MULTIPLY, scores + j * length, projected + (j + 1) * length,
                              work->errors, length);
    for (size_t j = 0; j < size; j++) {
        bartlett_smooth(work->panel, pattern, option_whole(&job->options, OPTION_HAC_LAGS),
                        scores + j * length, smoothed);
        for (size_t i = 0; i < size; i++) {
            double sum = kernels_chosen()->dot(scores + i * length, smoothed, pattern->rows);
            out->covariance[i][j] += sum;
            out->covariance[j][i] += sum;
        }
    }
}

static scce_status intervals(measurement *job, slope_intervals *out) {
    const scce_panel *panel = job->subject->work->panel;
    if (!workspace_reserve(job->subject->work))
        return SCCE_NO_MEMORY;
    for (size_t g = 0; g < panel->pattern_count; g++)
        for (size_t block = 0; block < blocks_for(panel->patterns[g].units); block++)
            add_block(job, &panel->patterns[g], block, out);
    sandwich(job->subject->fitted, out);
    return intervals_from_covariance(job, out);
}

static work_cost cost(const estimator *method, const option_values *options,
                      const panel_size *size) {
    double once = estimator_cost(method, options, size).nanoseconds;
    return (work_cost){.nanoseconds = 2 * once + panel_values(size)};
}

static void describe(const estimator *method, const option_values *options, uint64_t seed,
                     text *out) {
    (void)method, (void)seed;
    size_t lags = option_whole(options, OPTION_HAC_LAGS);
    text_print(out, "HAC errors use Bartlett weights over %zu lag%s.", lags, plural(lags));
}

static bool applies(const estimator *method) {
    return measure_needs_pooled(method) && !method->across_units;
}

const measure hac_measure = {.name = "hac",
                             .options = OPTION_BIT(OPTION_LEVEL) | OPTION_BIT(OPTION_HAC_LAGS),
                             .applies = applies,
                             .cost = cost,
                             .steps = &(const measure_steps){.intervals = intervals},
                             .describe = describe};
