#include "study/plan/catalog.h"

#include "estimate/builtin/catalog.h"
#include "study/plan/given.h"
#include "study/plan/own_section.h"

/* The first so many built-in names are refused for a user's estimator. Any later one gives way,
 * since a config may be using it. */
enum { RESERVED_ESTIMATORS = 10 };

static bool has_name(const estimator *method, const char *name) {
    return text_choice(name, (const char *[]){method->name, NULL}) == 0;
}

static void add_measure(study_catalog *catalog, const measure *kind, arena *memory) {
    for (size_t m = 0; m < catalog->measure_count; m++)
        if (catalog->measures[m] == kind)
            return;
    const measure **grown =
        arena_grow(memory, catalog->measures, catalog->measure_count, sizeof(const measure *));
    if (!grown)
        return;
    catalog->measures = grown;
    grown[catalog->measure_count++] = kind;
}

static void add_estimator(study_catalog *catalog, const estimator *method, arena *memory) {
    for (const measure *const *own = method->measures; own && *own; own++)
        add_measure(catalog, *own, memory);
    for (size_t e = RESERVED_ESTIMATORS; e < catalog->estimator_count; e++)
        if (has_name(catalog->estimators[e], method->name)) {
            catalog->estimators[e] = method;
            return;
        }
    const estimator **grown = arena_grow(memory, catalog->estimators, catalog->estimator_count,
                                         sizeof(const estimator *));
    if (!grown)
        return;
    catalog->estimators = grown;
    grown[catalog->estimator_count++] = method;
}

static bool is_taken(const study_catalog *catalog, const char *name) {
    bool taken = has_name(&no_estimator, name);
    for (size_t e = 0; e < RESERVED_ESTIMATORS; e++)
        taken |= has_name(estimator_catalog[e], name);
    for (size_t f = 0; f < catalog->function_count; f++)
        taken |= has_name(&catalog->functions[f].method, name);
    return taken;
}

static bool add_functions(study_catalog *catalog, const config *file, recipe *origin, arena *memory,
                          problem *why) {
    size_t count = 0;
    for (size_t i = 0; i < file->count; i++)
        count += file->sections[i].kind == SECTION_ESTIMATOR;
    catalog->functions = ARENA_NEW(memory, own_function, count);
    for (size_t i = 0; catalog->functions && i < file->count; i++) {
        const section *part = &file->sections[i];
        if (part->kind != SECTION_ESTIMATOR)
            continue;
        if (is_taken(catalog, part->name))
            return BAD_SETTING(why, part, NULL, "the name '%s' is taken; choose another",
                               part->name);
        own_function *added = &catalog->functions[catalog->function_count];
        if (!own_section_read(added, part, origin, memory, why) ||
            !own_section_check_names(catalog->functions, catalog->function_count++, why))
            return false;
        add_estimator(catalog, &added->method, memory);
    }
    return true;
}

static const char **measure_names(const study_catalog *catalog, bool tests, arena *memory) {
    const char **names = ARENA_NEW(memory, const char *, catalog->measure_count + 1);
    for (size_t m = 0, count = 0; names && m < catalog->measure_count; m++)
        if (catalog->measures[m]->is_test == tests &&
            text_choice(catalog->measures[m]->name, names) < 0)
            names[count++] = catalog->measures[m]->name;
    return names;
}

bool catalog_create(study_catalog *catalog, config *file, recipe *origin, arena *memory,
                    problem *why) {
    *catalog = (study_catalog){0};
    for (const measure *const *kind = measure_catalog; *kind; kind++)
        add_measure(catalog, *kind, memory);
    add_measure(catalog, &own_measure, memory);
    for (const estimator *const *method = estimator_catalog; *method; method++)
        add_estimator(catalog,
                      origin->as_released && (*method)->as_released ? (*method)->as_released
                                                                    : *method,
                      memory);
    for (const estimator *const *method = origin->added; method && *method; method++)
        add_estimator(catalog, *method, memory);
    if (!given_bind(file, origin, memory, why) ||
        !add_functions(catalog, file, origin, memory, why))
        return false;
    add_estimator(catalog, &no_estimator, memory);
    catalog->names =
        (key_choices){ARENA_NEW(memory, const char *, catalog->estimator_count + 1),
                      measure_names(catalog, false, memory), measure_names(catalog, true, memory)};
    for (size_t e = 0; !memory->failed && e < catalog->estimator_count; e++)
        catalog->names.estimators[e] = catalog->estimators[e]->name;
    return !memory->failed || NO_MEMORY(why);
}

const own_function *catalog_function(const study_catalog *catalog, const estimator *method) {
    for (size_t f = 0; f < catalog->function_count; f++)
        if (&catalog->functions[f].method == method)
            return &catalog->functions[f];
    return NULL;
}
