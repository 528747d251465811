#include "estimate/estimators/catalog.h"

extern const estimator scce_estimator, ccep_estimator, ccemg_estimator, sccemg_estimator,
    fe_estimator, mg_estimator, ols_estimator, twfe_estimator, ife_estimator, gfe_estimator;

const estimator *const estimator_catalog[] = {
    &scce_estimator,
    &ccep_estimator,
    &ccemg_estimator,
    &sccemg_estimator,
    &fe_estimator,
    &mg_estimator,
    &ols_estimator,
    &twfe_estimator,
    &ife_estimator,
    &gfe_estimator,
    NULL,
};

_Static_assert(COUNT_OF(estimator_catalog) <= MOST_ESTIMATORS + 1, "raise MOST_ESTIMATORS");

const char *const *estimator_names(const char *names[MOST_ESTIMATORS + 1]) {
    for (size_t i = 0; i < COUNT_OF(estimator_catalog); i++)
        names[i] = estimator_catalog[i] ? estimator_catalog[i]->name : NULL;
    return names;
}

const estimator *estimator_named(const char *name) {
    const char *names[MOST_ESTIMATORS + 1];
    int number = text_choice(name, estimator_names(names));
    return number < 0 ? NULL : estimator_catalog[number];
}

size_t estimator_number(const estimator *method) {
    size_t number = 0;
    while (estimator_catalog[number] != method)
        number++;
    return number;
}
