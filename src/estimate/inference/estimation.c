#include "estimate/inference/estimation.h"

#include "estimate/regression/by_unit.h"

bool estimation_run(estimation *run, const estimator_input *input, const estimator *method,
                    const option_values *options) {
    *run = (estimation){0};
    workspace *work = workspace_create(&run->memory, input);
    run->subject = work ? estimate_create(work, method, options) : NULL;
    if (!run->subject)
        return false;
    for (size_t m = 0; measure_catalog[m]; m++)
        if (!measurement_init(&run->measurements[m], measure_catalog[m], run->subject, options))
            return false;
    size_t *all_periods = ARENA_NEW(&run->memory, size_t, work->panel->periods);
    if (!workspace_finish(work))
        return false;
    workspace_update(work, (const lanes *)work->panel->weights);
    estimate_update(run->subject);
    for (size_t t = 0; t < work->panel->periods; t++)
        all_periods[t] = t;
    run->summary = run->subject->answer->summary;
    run->summary.rank = regression_overall_rank(run->subject->result, all_periods);
    return true;
}

measurement *estimation_measurement(estimation *run, const measure *kind,
                                    const option_values *options, uint64_t seed) {
    measurement *job = run->measurements;
    while (job->kind != kind)
        job++;
    job->options = options_only(options, kind->options);
    job->seed = seed;
    return job;
}

scce_status estimation_residuals(estimation *run, double *residuals) {
    workspace *work = run->subject->work;
    if (run->summary.status)
        return run->summary.status;
    if (!workspace_reserve(work))
        return SCCE_NO_MEMORY;
    regression_residuals(run->subject->result, work->errors, residuals);
    return SCCE_OK;
}
