#include "estimate/builtin/catalog.h"

#include "estimate/estimators/estimate.h"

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

extern const measure cluster_measure, hac_measure, bootstrap_measure, pesaran_measure,
    two_way_measure, adjusted_measure, score_measure, time_shift_measure, cd_measure, adf_measure,
    homogeneity_measure, homogeneity_hac_measure, cd_star_measure, cips_measure,
    variable_cd_measure, variable_cips_measure;

const measure *const measure_catalog[] = {
    &cluster_measure,
    &hac_measure,
    &bootstrap_measure,
    &pesaran_measure,
    &two_way_measure,
    &adjusted_measure,
    &score_measure,
    &time_shift_measure,
    &cd_measure,
    &adf_measure,
    &homogeneity_measure,
    &homogeneity_hac_measure,
    &cd_star_measure,
    &cips_measure,
    &variable_cd_measure,
    &variable_cips_measure,
    NULL,
};

_Static_assert(COUNT_OF(measure_catalog) <= MOST_MEASURES + 1, "raise MOST_MEASURES");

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

const char *const *interval_names(const char *names[MOST_MEASURES + 1]) {
    size_t count = 0;
    for (const measure *const *at = measure_catalog; *at; at++)
        if (!(*at)->is_test)
            names[count++] = (*at)->name;
    names[count] = NULL;
    return names;
}

const measure *estimator_usual_interval(const estimator *method) {
    return measure_named(method->usual_interval           ? method->usual_interval
                         : method->pooling == SCCE_POOLED ? "cluster"
                                                          : "pesaran");
}

bool measure_was_released_wrong(const measure *kind, const estimator *method,
                                const option_values *options, size_t units) {
    return method->steps && method->steps->was_released_wrong &&
           method->steps->was_released_wrong(options, kind, units);
}

const char *const *test_names(const char *names[MOST_MEASURES + 1]) {
    size_t count = 0;
    for (const measure *const *at = measure_catalog; *at; at++)
        if (measure_tests_estimates(*at))
            names[count++] = (*at)->name;
    names[count] = NULL;
    return names;
}

const measure *panel_test_named(const char *name) {
    const measure *const *at = measure_catalog;
    while (*at && ((*at)->subject != OF_PANEL || strcmp((*at)->name, name) != 0))
        at++;
    return *at;
}

const measure *measure_named(const char *name) {
    const measure *const *at = measure_catalog;
    while (*at && strcmp((*at)->name, name) != 0)
        at++;
    return *at;
}
