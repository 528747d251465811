#include "study/plan/lookup.h"

#include "study/plan/variant.h"

#include <inttypes.h>

static bool find_experiment(const study *plan, const char *name, const section **found,
                            problem *why) {
    const section *first = plan->cells->experiment;
    *found = name ? config_section(&plan->file, SECTION_EXPERIMENT, name)
             : first == plan->cells[plan->cell_count - 1].experiment ? first
                                                                     : NULL;
    if (*found)
        return true;
    problem_set(why, EXIT_BAD_INPUT, "%s: --experiment must be one of", plan->origin.path);
    for (size_t i = 0, listed = 0; i < plan->file.count; i++)
        if (plan->file.sections[i].kind == SECTION_EXPERIMENT)
            problem_append(why, "%s %s", listed++ ? "," : "", plan->file.sections[i].name);
    return false;
}

static bool is_at(const cell *at, const section *experiment, const panel_address *wanted) {
    return at->experiment == experiment && at->units == wanted->units &&
           at->periods == wanted->periods;
}

/* A label as the tables print it is the best fit of all. */
static int fit_of(const cell *at, const char *typed, const variant_list *settings) {
    if (!typed || text_same(typed, at->scenario->label) || text_same(typed, at->label))
        return FITS_WHOLLY + 1;
    return settings->count && variants_fit(settings, at) == FITS_WHOLLY ? FITS_WHOLLY : FITS_NOT;
}

const cell *study_find_cell(const study *plan, const panel_address *wanted, remarks *said,
                            problem *why) {
    const section *experiment;
    if (!find_experiment(plan, wanted->experiment, &experiment, why))
        return NULL;
    arena memory = {0};
    variant_list settings = {0};
    if (wanted->variant && !variants_read(&settings, plan, wanted->variant, &memory, why))
        settings.count = 0;
    const cell *found = NULL, *listed = NULL;
    int best = FITS_NOT;
    bool has_rival = false;
    text known = {0};
    for (const cell *at = plan->cells; at < plan->cells + plan->cell_count; at++) {
        if (!is_at(at, experiment, wanted))
            continue;
        if (!listed || at->scenario != listed->scenario)
            text_list(&known, at->scenario->label);
        listed = at;
        int fit = fit_of(at, wanted->variant, &settings);
        has_rival =
            fit <= best && (has_rival || (found && fit == best && at->scenario != found->scenario));
        found = fit > best ? at : found;
        best = fit > best ? fit : best;
    }
    if (!listed)
        problem_set(why, EXIT_BAD_INPUT,
                    "[experiment %s] has no cell with N = %" PRIu64 ", T = %" PRIu64,
                    experiment->name, wanted->units, wanted->periods);
    else if (!found)
        problem_set(why, EXIT_BAD_INPUT, "--variant: [experiment %s] has %s", experiment->name,
                    known.length ? text_string(&known) : "only one design");
    else if (has_rival)
        REMARK(said, REMARK_DATA, "this is the variant %s; --variant chooses among %s",
               found->scenario->label, text_string(&known));
    text_free(&known);
    arena_free(&memory);
    return found;
}
