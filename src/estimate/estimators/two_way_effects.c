/* Fixed effects of units and of periods. */
#include "estimate/estimators/declare.h"
#include "estimate/panel/derived.h"
#include "estimate/regression/period_effects.h"

static const sieve constant = {.degree = 1};

static size_t columns(const option_values *options, const panel_size *size) {
    return basis_columns(estimator_viewed_basis(options, size, ON_NOTHING, constant));
}

static size_t rows(const option_values *options) {
    (void)options;
    return 1;
}

static work_cost cost(const option_values *options, const panel_size *size) {
    work_cost once =
        projection_cost(estimator_viewed_basis(options, size, ON_NOTHING, constant), size);
    return (work_cost){2 * once.nanoseconds + 2 * panel_values(size),
                       2 * once.bytes + sizeof(double) * panel_values(size)};
}

static bool prepare(estimate *subject) {
    arena *memory = subject->work->memory;
    const regression *within =
        workspace_regression(subject->work, ON_NOTHING, constant, SCCE_POOLED);
    subject->state = ARENA_NEW(memory, period_effects, 1);
    subject->work = workspace_derived(subject->work);
    if (memory->failed)
        return false;
    period_effects_init(subject->state, within);
    subject->fitted = derived_regression(subject->work, true, 0);
    return !memory->failed;
}

static scce_status update(estimate *subject) {
    workspace *work = subject->work;
    period_effects *found = subject->state;
    bool settled = period_effects_find(found, work->weights);
    derived_copy(work->derived, work->source->panel, LEVEL_AS_STORED);
    derived_subtract(work->derived, found->effects);
    derived_sweep(work, 0);
    subject->fitted->degrees_lost = found->rank;
    subject->fitted->units_lost = 1;
    if (!regression_update(subject->fitted, work->weights) && !settled)
        regression_fail(subject->fitted, SCCE_NOT_CONVERGED);
    return subject->fitted->summary.status;
}

static const estimator_steps steps = {
    .columns = columns, .rows = rows, .cost = cost, .prepare = prepare, .update = update};

const estimator twfe_estimator = {"twfe",
                                  "TWFE",
                                  builtin_declare,
                                  .steps = &steps,
                                  .options = PANEL_OPTIONS,
                                  .pooling = SCCE_POOLED,
                                  .basis = "two-way",
                                  .removes = "the effect of each unit and period",
                                  .across_units = true};
