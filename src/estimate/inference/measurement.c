#include "estimate/inference/measurement.h"

bool measurement_init(measurement *job, const measure *kind, estimate *subject,
                      const option_values *options) {
    *job = (measurement){.kind = kind,
                         .subject = subject,
                         .work = subject->work,
                         .options = options_only(options, kind->options)};
    return !measure_applies(kind, subject->method) || !kind->steps->prepare ||
           kind->steps->prepare(job);
}

measurement measurement_of_panel(const measure *kind, workspace *root,
                                 const option_values *options) {
    return (measurement){
        .kind = kind, .work = root, .options = options_only(options, kind->options)};
}

/* A standard error under this share of what equal variances would give, were all the residuals in
 * one observation, is rounding: every unit's score is zero, as when one unit alone gives a slope.
 */
static const double least_error_share = 1e-9;

static double residual_squares(const regression *pooled) {
    double squares = pooled->totals[0];
    for (size_t j = 0; j < pooled->system.size; j++)
        squares -= pooled->summary.slopes[j] * pooled->totals[pair_at(j + 1, 0)];
    return squares;
}

scce_status measurement_check_residuals(estimate *subject) {
    const regression *pooled = subject->fitted;
    if (subject->reported->summary.status)
        return subject->reported->summary.status;
    if (subject->reported->summary.units < 3 || !regression_has_unit_degrees(pooled))
        return SCCE_TOO_FEW_UNITS;
    if (pooled->pooling == SCCE_MEAN_GROUP) {
        scce_status status = estimate_pool_otherwise(subject);
        if (status)
            return status;
        pooled = subject->other_pooling;
    }
    double noise = pooled->noise[0];
    for (size_t j = 0; j < pooled->system.size; j++)
        noise += pooled->summary.slopes[j] * pooled->summary.slopes[j] * pooled->noise[j + 1];
    return residual_squares(pooled) > noise ? SCCE_OK : SCCE_EXACT_FIT;
}

static scce_status check_errors(const estimate *subject, const slope_intervals *found) {
    const regression *pooled =
        subject->fitted->pooling == SCCE_POOLED ? subject->fitted : subject->other_pooling;
    double least = least_error_share * least_error_share * residual_squares(pooled);
    for (size_t j = 0; j < pooled->system.size; j++)
        if (found->se[j] * found->se[j] < least * pooled->system.reciprocals[j][0])
            return SCCE_TOO_FEW_UNITS;
    return SCCE_OK;
}

static bool is_applicable(const measurement *job) {
    return measure_applies(job->kind, job->subject->method);
}

scce_status measurement_intervals(measurement *job, slope_intervals *out) {
    memset(out, 0, sizeof *out);
    scce_status status =
        is_applicable(job) ? measurement_check_residuals(job->subject) : SCCE_NOT_APPLICABLE;
    if (!status)
        status = job->kind->steps->intervals(job, out);
    if (!status)
        status = check_errors(job->subject, out);
    if (status)
        intervals_clear(out);
    return status;
}

scce_status measurement_test(measurement *job, scce_test_result *out) {
    *out = (scce_test_result){NAN, NAN};
    job->details = (test_details){0};
    return is_applicable(job) ? job->kind->steps->test(job, out) : SCCE_NOT_APPLICABLE;
}

scce_status measurement_test_panel(measurement *job, size_t variable, scce_test_result *out) {
    *out = (scce_test_result){NAN, NAN};
    job->details = (test_details){0};
    return job->kind->steps->test_panel(job, variable, out);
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
