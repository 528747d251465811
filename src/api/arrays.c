/* scce.h: the CCE family on plain arrays, as a thin layer over the descriptors. */
#include "estimate/builtin/catalog.h"
#include "estimate/builtin/estimation.h"
#include "estimate/builtin/structs.h"
#include "options/default_rules.h"

#include <stdlib.h>

struct scce_fit {
    estimation *run;
};

size_t scce_default_knots(size_t periods) {
    return default_knots(periods);
}

size_t scce_default_hac_lags(size_t periods) {
    return default_hac_lags(periods);
}

size_t scce_model_columns(const scce_model *model, size_t regressors) {
    return structs_columns(model, regressors);
}

static bool is_valid(const scce_model *model) {
    return (unsigned)model->basis <= SCCE_LINEAR && (unsigned)model->pooling <= SCCE_MEAN_GROUP &&
           model->knots <= SCCE_MAX_KNOTS && model->degree <= SCCE_MAX_DEGREE;
}

scce_status scce_fit_create(scce_fit **fit, const scce_panel *panel, const scce_model *model) {
    if (fit)
        *fit = NULL;
    if (!fit || !panel || !model || !is_valid(model))
        return SCCE_BAD_ARGUMENT;
    option_values options;
    const estimator *method = structs_estimator(model, &options);
    scce_fit *made = calloc(1, sizeof *made);
    if (made)
        made->run = estimation_create(&(estimator_input){.panel = panel}, method, &options, NULL);
    if (!made || !made->run) {
        free(made);
        return SCCE_NO_MEMORY;
    }
    *fit = made;
    return estimation_summary(made->run)->status;
}

void scce_fit_free(scce_fit *fit) {
    if (fit)
        estimation_free(fit->run);
    free(fit);
}

const scce_summary *scce_fit_summary(const scce_fit *fit) {
    return estimation_summary(fit->run);
}

scce_status scce_fit_unit_slopes(const scce_fit *fit, size_t unit, double *slopes) {
    return fit && slopes ? estimation_unit_slopes(fit->run, unit, slopes) : SCCE_BAD_ARGUMENT;
}

scce_status scce_fit_unit_status(const scce_fit *fit, size_t unit) {
    return fit ? estimation_unit_status(fit->run, unit) : SCCE_BAD_ARGUMENT;
}

scce_status scce_fit_residuals(scce_fit *fit, double *residuals) {
    return fit && residuals ? estimation_residuals(fit->run, residuals) : SCCE_BAD_ARGUMENT;
}

scce_status scce_fit_intervals(scce_fit *fit, const scce_inference *options, scce_intervals *out) {
    option_values values;
    const measure *kind = fit && options && out ? structs_interval(options, &values) : NULL;
    if (!kind)
        return SCCE_BAD_ARGUMENT;
    slope_intervals found;
    scce_status status = estimation_intervals(fit->run, kind, &values, options->seed, &found);
    memcpy(out->se, found.se, sizeof out->se);
    memcpy(out->low, found.low, sizeof out->low);
    memcpy(out->high, found.high, sizeof out->high);
    memcpy(out->covariance, found.covariance, sizeof out->covariance);
    out->failed_resamples = found.failed_resamples;
    return status;
}

scce_status scce_fit_test(scce_fit *fit, scce_test test, scce_test_result *out) {
    static const char *const names[] = {"score", "time_shift", "cd"};
    if (!fit || !out || (unsigned)test >= COUNT_OF(names))
        return SCCE_BAD_ARGUMENT;
    return estimation_test(fit->run, measure_named(names[test]), &(option_values){0}, 0, out);
}
