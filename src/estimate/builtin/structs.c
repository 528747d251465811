#include "estimate/builtin/structs.h"

#include "estimate/builtin/catalog.h"
#include "estimate/estimators/estimate.h"

const estimator *structs_estimator(const scce_model *chosen, option_values *options) {
    *options = (option_values){0};
    option_assign(options, OPTION_BASIS, chosen->basis);
    option_assign(options, OPTION_SIEVE, chosen->linear_only);
    if (chosen->basis == SCCE_SPLINE)
        option_assign(options, OPTION_KNOTS, (double)chosen->knots);
    else
        option_assign(options, OPTION_DEGREE, chosen->degree ? (double)chosen->degree : CUBIC);
    bool pooled = chosen->pooling == SCCE_POOLED;
    return estimator_named(chosen->basis == SCCE_LINEAR ? (pooled ? "ccep" : "ccemg")
                                                        : (pooled ? "scce" : "sccemg"));
}

size_t structs_columns(const scce_model *chosen, size_t regressors) {
    option_values options;
    const estimator *method = structs_estimator(chosen, &options);
    return estimator_columns(method, &options, &(panel_size){.variables = regressors + 1});
}

/* Options are doubles. No window or number of resamples beyond this differs in effect. */
static double as_option(size_t count) {
    return (double)smaller(count, SIZE_MAX / 4);
}

const measure *structs_interval(const scce_inference *chosen, option_values *options) {
    static const char *const names[] = {"cluster", "hac", "bootstrap", "pesaran"};
    if ((unsigned)chosen->method >= COUNT_OF(names) || !(chosen->level >= 0 && chosen->level < 1))
        return NULL;
    *options = (option_values){0};
    option_assign(options, OPTION_LEVEL, chosen->level > 0 ? chosen->level : 0.95);
    option_assign(options, OPTION_HAC_LAGS, as_option(chosen->hac_lags));
    option_assign(options, OPTION_RESAMPLES,
                  chosen->resamples ? as_option(chosen->resamples) : 999);
    return measure_named(names[chosen->method]);
}
