#include "estimate/inference/measurement.h"

bool measurement_init(measurement *job, const measure *kind, estimate *subject,
                      const option_values *options) {
    *job = (measurement){
        .kind = kind, .subject = subject, .options = options_only(options, kind->options)};
    return !measure_applies(kind, subject->method) || !kind->steps->prepare ||
           kind->steps->prepare(job);
}

/* With two units the residuals mirror each other, and with an exact fit they are noise. */
static scce_status check_residuals(estimate *subject) {
    const regression *pooled = subject->fitted;
    if (subject->reported->summary.status)
        return subject->reported->summary.status;
    if (subject->reported->summary.units < 3)
        return SCCE_TOO_FEW_UNITS;
    if (pooled->pooling == SCCE_MEAN_GROUP) {
        scce_status status = estimate_pool_otherwise(subject);
        if (status)
            return status;
        pooled = subject->other_pooling;
    }
    double squares = pooled->totals[0], noise = pooled->noise[0];
    for (size_t j = 0; j + 1 < subject->work->panel->variables; j++) {
        double slope = pooled->summary.slopes[j];
        squares -= slope * pooled->totals[pair_at(j + 1, 0)];
        noise += slope * slope * pooled->noise[j + 1];
    }
    return squares > noise ? SCCE_OK : SCCE_EXACT_FIT;
}

static bool is_applicable(const measurement *job) {
    return measure_applies(job->kind, job->subject->method);
}

scce_status measurement_intervals(measurement *job, slope_intervals *out) {
    memset(out, 0, sizeof *out);
    scce_status status = is_applicable(job) ? check_residuals(job->subject) : SCCE_NOT_APPLICABLE;
    if (!status)
        status = job->kind->steps->intervals(job, out);
    if (status)
        intervals_clear(out);
    return status;
}

scce_status measurement_test(measurement *job, scce_test_result *out) {
    *out = (scce_test_result){NAN, NAN};
    return is_applicable(job) ? job->kind->steps->test(job, out) : SCCE_NOT_APPLICABLE;
}

scce_status intervals_from_covariance(measurement *job, slope_intervals *out) {
    const double *slopes = job->subject->reported->summary.slopes;
    for (size_t j = 0; j < measurement_regressors(job); j++) {
        out->se[j] = sqrt(out->covariance[j][j]);
        if (!isfinite(out->se[j]))
            return SCCE_NOT_FINITE;
        double reach =
            critical_value(&job->critical, job->options.of[OPTION_LEVEL], out->degrees[j]) *
            out->se[j];
        out->low[j] = slopes[j] - reach;
        out->high[j] = slopes[j] + reach;
    }
    return SCCE_OK;
}
