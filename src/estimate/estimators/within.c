/* Estimators that remove only each unit's constant: fixed effects, and Pesaran and Smith's (1995)
 * mean group. */
#include "estimate/estimators/declare.h"

static const sieve constant = {.degree = 1};

static size_t columns(const option_values *options, const panel_size *size) {
    return basis_columns(estimator_viewed_basis(options, size, ON_NOTHING, constant));
}

static work_cost cost(const option_values *options, const panel_size *size) {
    return projection_cost(estimator_viewed_basis(options, size, ON_NOTHING, constant), size);
}

static bool prepare(estimate *subject) {
    subject->fitted =
        workspace_regression(subject->work, ON_NOTHING, constant, subject->method->pooling);
    return subject->fitted != NULL;
}

static const estimator_steps steps = {.columns = columns, .cost = cost, .prepare = prepare};

#define FAMILY                                                                                     \
    builtin_declare, .steps = &steps, .options = PANEL_OPTIONS, .basis = "constant",               \
                     .removes = "each unit's constant"

const estimator fe_estimator = {"fe", "FE", FAMILY, .pooling = SCCE_POOLED};
const estimator mg_estimator = {"mg", "MG", FAMILY, .pooling = SCCE_MEAN_GROUP};
