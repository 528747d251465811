/* Pooled least squares with one constant. */
#include "estimate/estimators/declare.h"
#include "estimate/panel/derived.h"

static size_t columns(const option_values *options, const panel_size *size) {
    (void)options, (void)size;
    return 0;
}

static work_cost cost(const option_values *options, const panel_size *size) {
    (void)options;
    return (work_cost){1.5 * panel_values(size) + 1000, sizeof(double) * panel_values(size)};
}

static bool prepare(estimate *subject) {
    workspace *work = subject->work = workspace_derived(subject->work);
    averages *means = subject->state = work ? ARENA_NEW(work->memory, averages, 1) : NULL;
    subject->fitted = means && averages_init(means, work->memory, work->derived)
                          ? derived_regression(work, false, 0)
                          : NULL;
    return subject->fitted != NULL;
}

static scce_status update(estimate *subject) {
    workspace *work = subject->work;
    averages *means = subject->state;
    size_t periods = work->panel->periods;
    derived_copy(work->derived, work->source->panel, LEVEL_RELATIVE);
    averages_compute(means, work->weights);
    for (size_t v = 0; v < work->panel->variables; v++) {
        double *series = means->series + v * periods, sum = 0, count = 0;
        for (size_t t = 0; t < periods; t++) {
            sum += means->counts[t] * series[t];
            count += means->counts[t];
        }
        for (size_t t = 0; t < periods; t++)
            series[t] = sum / count;
    }
    derived_subtract(work->derived, means->series);
    derived_sweep(work, 0);
    subject->fitted->degrees_lost = 1;
    return regression_update(subject->fitted, work->weights);
}

static const estimator_steps steps = {.keeps_unit_means = true,
                                      .columns = columns,
                                      .cost = cost,
                                      .prepare = prepare,
                                      .update = update};

const estimator ols_estimator = {"ols",
                                 "OLS",
                                 builtin_declare,
                                 .steps = &steps,
                                 .pooling = SCCE_POOLED,
                                 .basis = "none",
                                 .removes = "the constant",
                                 .across_units = true};
