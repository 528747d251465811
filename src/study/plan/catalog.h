/* The estimators and measures that one study can name: the built-in ones, and then its own. */
#ifndef SCCE_PLAN_CATALOG_H
#define SCCE_PLAN_CATALOG_H

#include "study/config/keys.h"
#include "study/plan/own_function.h"

/* Tables follow the order of its lists. */
typedef struct {
    const estimator **estimators;
    const measure **measures;
    own_function *functions;
    size_t estimator_count, measure_count, function_count;
    key_choices names;
} study_catalog;

/* Attaches the files of the config's [estimator] sections to the recipe, and gives the config a
 * section for each function that the recipe was given. */
bool catalog_create(study_catalog *catalog, config *file, recipe *origin, arena *memory,
                    problem *why);

/* NULL if the estimator is not from an [estimator] section. */
const own_function *catalog_function(const study_catalog *catalog, const estimator *method);

#endif
