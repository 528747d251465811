#include "study/report/selection.h"

#include "study/summary/survey.h"

#include <stdlib.h>

bool report_shows(const report_options *options, const cell *at) {
    return (!options->places || options->places[at - options->plan->cells] != NOT_FOUND) &&
           report_term(options, at) < at->declared.terms.count;
}

const cell *report_experiment_end(const study *plan, const cell *at) {
    const cell *end = at;
    while (end < plan->cells + plan->cell_count && end->experiment == at->experiment)
        end++;
    return end;
}

/* The length of the name if the list starts with it, bare or in quotes. It may hold commas. */
static size_t item_length(const char *list, const char *name) {
    size_t quoted = *list == '"' && *name != '"', length = strlen(name) + quoted;
    if (!text_starts(list + quoted, name) || strnlen(list, length) < length ||
        (quoted && list[length++] != '"'))
        return 0;
    return strchr(",", list[length + strspn(list + length, " ")]) ? length : 0;
}

static bool refuse_experiment(const config *file, const char *typed, problem *why) {
    problem_set(why, EXIT_BAD_INPUT, "--experiment: '%.*s' is not one of",
                (int)smaller(strcspn(typed, ","), 80), typed);
    for (size_t i = 0, listed = 0; i < file->count; i++)
        if (file->sections[i].kind == SECTION_EXPERIMENT)
            problem_append(why, "%s %s", listed++ ? "," : "", file->sections[i].name);
    return false;
}

static bool choose_experiments(const study *plan, const char *typed, size_t *places, arena *memory,
                               problem *why) {
    const config *file = &plan->file;
    bool *wanted = ARENA_NEW(memory, bool, file->count);
    if (!wanted)
        return NO_MEMORY(why);
    do {
        size_t longest = 0, found = 0;
        typed += strspn(typed, ", ");
        for (size_t i = 0; i < file->count; i++)
            if (file->sections[i].kind == SECTION_EXPERIMENT &&
                item_length(typed, file->sections[i].name) > longest)
                longest = item_length(typed, file->sections[found = i].name);
        if (!longest)
            return refuse_experiment(file, typed, why);
        wanted[found] = true;
        typed += longest;
    } while (typed[strspn(typed, ", ")]);
    for (size_t c = 0; c < plan->cell_count; c++)
        places[c] = wanted[plan->cells[c].experiment - file->sections] ? places[c] : NOT_FOUND;
    return true;
}

static size_t estimator_number(const study *plan, const cell *at) {
    size_t e = 0;
    while (plan->catalog.estimators[e] != at->declared.method)
        e++;
    return e;
}

/* An estimator that lacks a key runs once for all its values, and is shown beside each. */
static bool choose_variants(const study *plan, const char *typed, size_t *places, arena *memory,
                            problem *why) {
    variant_list wanted;
    const study_scenario **fitting =
        ARENA_NEW(memory, const study_scenario *, plan->catalog.estimator_count);
    if (!fitting)
        return NO_MEMORY(why);
    if (!variants_read(&wanted, plan, typed, memory, why))
        return LOCATED(why, "--variant: ");
    for (size_t first = 0, end = 0; first < plan->cell_count; first = end) {
        const study_scenario *scenario = plan->cells[first].scenario;
        bool has_any = false;
        for (; end < plan->cell_count && plan->cells[end].scenario == scenario; end++)
            if (variants_fit(&wanted, &plan->cells[end]) == FITS_WHOLLY) {
                fitting[estimator_number(plan, &plan->cells[end])] = scenario;
                has_any = true;
            }
        for (size_t c = first; c < end; c++) {
            bool may_lack = has_any && fitting[estimator_number(plan, &plan->cells[c])] != scenario;
            if (variants_fit(&wanted, &plan->cells[c]) < (may_lack ? FITS_IN_PART : FITS_WHOLLY))
                places[c] = NOT_FOUND;
        }
    }
    return true;
}

static bool choose_estimators(const report_options *options, size_t *places, arena *memory,
                              problem *why) {
    const study *plan = options->plan;
    size_t count;
    char **typed = text_split(memory, options->asked.estimator, &count);
    size_t *order = ARENA_NEW(memory, size_t, plan->catalog.estimator_count);
    if (memory->failed)
        return NO_MEMORY(why);
    for (size_t k = count - (count > 1 && !*typed[count - 1]); k-- > 0;) {
        int e;
        if (!text_choose(typed[k], plan->catalog.names.estimators, &e, why))
            return LOCATED(why, "--estimator: ");
        order[e] = k + 1;
        size_t c = 0;
        while (c < plan->cell_count &&
               plan->cells[c].declared.method != plan->catalog.estimators[e])
            c++;
        if (c == plan->cell_count)
            return BAD_INPUT(why, "%s has no such estimator or term: it has no %s", options->name,
                             typed[k]);
    }
    for (size_t c = 0; c < plan->cell_count; c++) {
        size_t place = order[estimator_number(plan, &plan->cells[c])];
        places[c] = place && places[c] != NOT_FOUND ? place : NOT_FOUND;
    }
    return true;
}

static bool shows_any(const report_options *options) {
    for (size_t c = 0; c < options->plan->cell_count; c++)
        if (report_shows(options, &options->plan->cells[c]))
            return true;
    return false;
}

static bool refuse_term(const study *plan, const char *typed, arena *memory, problem *why) {
    name_array known = {0};
    for (const cell *at = plan->cells; at < plan->cells + plan->cell_count; at++)
        for (size_t j = 0; j < at->declared.terms.count; j++)
            survey_add_name(&known, at->declared.terms.names[j], memory);
    problem_set(why, EXIT_BAD_INPUT, "--term: '%.80s' is not one of", typed);
    for (size_t k = 0; k < known.count; k++)
        problem_append(why, "%s %s", k ? "," : "", known.names[k]);
    return false;
}

bool report_select(report_options *options, arena *memory, problem *why) {
    const study *plan = options->plan;
    const report_request *asked = &options->asked;
    size_t *places = ARENA_NEW(memory, size_t, plan->cell_count);
    if (!places)
        return NO_MEMORY(why);
    options->places = places;
    if (asked->term && !term_is_slope(asked->term) && !shows_any(options))
        return refuse_term(plan, asked->term, memory, why);
    if ((asked->experiment && !choose_experiments(plan, asked->experiment, places, memory, why)) ||
        (asked->variant && !choose_variants(plan, asked->variant, places, memory, why)) ||
        (asked->estimator && !choose_estimators(options, places, memory, why)))
        return false;
    return shows_any(options) || BAD_INPUT(why,
                                           asked->experiment || asked->variant
                                               ? "%s has no cell with all that was asked for"
                                               : "%s has no such estimator or term",
                                           options->name);
}

name_array report_terms(const report_options *options, const cell *first, const cell *end,
                        arena *memory) {
    name_array terms = {0};
    for (const cell *at = first; at < end; at++) {
        bool has_slope = false;
        if (!report_shows(options, at) || !declaration_estimates(&at->declared))
            continue;
        for (size_t j = 0; j < at->declared.terms.count; j++) {
            const char *name = at->declared.terms.names[j];
            if (options->term ? j == report_term(options, at) : !has_slope || !term_is_slope(name))
                survey_add_name(&terms, name, memory);
            has_slope |= term_is_slope(name);
        }
    }
    return terms;
}

static bool same_run(const cell *a, const cell *b) {
    return a->scenario == b->scenario && a->declared.method == b->declared.method &&
           !strcmp(a->label, b->label) &&
           !strcmp(a->declared.terms.names[0], b->declared.terms.names[0]);
}

static int by_place(const void *a, const void *b) {
    const cell_run *left = a, *right = b;
    if (left->first->scenario == right->first->scenario && left->place != right->place)
        return left->place < right->place ? -1 : 1;
    return (left->first > right->first) - (left->first < right->first);
}

/* Unless the user gave an order, an estimator stands where it first appears. */
static size_t place_of(const report_options *options, cell_runs earlier, const cell *at) {
    size_t asked = options->places[at - options->plan->cells];
    for (size_t s = earlier.count;
         !asked && s-- > 0 && earlier.items[s].first->scenario == at->scenario;)
        if (earlier.items[s].first->declared.method == at->declared.method)
            return earlier.items[s].place;
    return asked ? asked : earlier.count;
}

cell_runs report_runs(const report_options *options, const cell *first, const cell *end,
                      arena *memory) {
    cell_runs found = {ARENA_NEW(memory, cell_run, (size_t)(end - first)), 0};
    if (!found.items)
        return found;
    for (const cell *at = first; at < end; at++) {
        if (!report_shows(options, at))
            continue;
        if (!found.count || !same_run(found.items[found.count - 1].first, at)) {
            found.items[found.count] = (cell_run){at, 0, place_of(options, found, at)};
            found.count++;
        }
        found.items[found.count - 1].count++;
    }
    qsort(found.items, found.count, sizeof *found.items, by_place);
    return found;
}
