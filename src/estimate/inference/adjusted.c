/* Errors clustered by unit that allow for what estimated factors take. */
#include "estimate/inference/above_units.h"

static bool prepare(measurement *job) {
    const workspace *work = job->subject->work;
    job->state = ARENA_NEW(work->memory, lanes, work->panel->blocks * measurement_regressors(job));
    return job->state != NULL;
}

static scce_status intervals(measurement *job, slope_intervals *out) {
    const estimate *subject = job->subject;
    size_t size = measurement_regressors(job);
    double degrees = (double)(subject->fitted->summary.units - subject->fitted->units_lost - 1);
    lanes *shares = job->state;

    /* At the usual level, so that the errors do not depend on the one that is asked for. */
    if (!subject->method->steps->influence(subject, critical_value(&job->critical, 0.95, degrees),
                                           shares))
        return SCCE_NOT_CONVERGED;
    for (size_t i = 0; i < size; i++) {
        out->degrees[i] = degrees;
        for (size_t j = 0; j < size; j++)
            for (size_t block = 0; block < subject->work->panel->blocks; block++)
                out->covariance[i][j] +=
                    kernels_chosen()->dot(shares[block * size + i], shares[block * size + j], 1);
    }
    scce_status status = clusters_of(subject)
                             ? clusters_combine(subject, (const lanes *)shares, size, 1, out)
                             : SCCE_OK;
    for (size_t i = 0; i < size; i++)
        out->degrees[i] = fmin(out->degrees[i], degrees);
    return status ? status : intervals_from_covariance(job, out);
}

static bool applies(const estimator *method) {
    return method->steps->influence != NULL;
}

static work_cost cost(const estimator *method, const option_values *options,
                      const panel_size *size) {
    option_values once = *options;
    once.of[OPTION_STARTS] = 0;
    double share = (double)size->variables / (options->automatic ? 40 : 10);
    return (work_cost){share * estimator_cost(method, &once, size).nanoseconds,
                       sizeof(double) * panel_values(size) / (double)size->periods};
}

static void describe(const estimator *method, const option_values *options, uint64_t seed,
                     text *out) {
    (void)method, (void)options, (void)seed;
    text_put(out, "Adjusted errors are clustered by unit and allow for what the factors take. The "
                  "construction is this program's own.");
}

const measure adjusted_measure = {
    .name = "adjusted",
    .options = OPTION_BIT(OPTION_LEVEL),
    .takes_clusters = true,
    .applies = applies,
    .cost = cost,
    .steps = &(const measure_steps){.prepare = prepare, .intervals = intervals},
    .describe = describe};
