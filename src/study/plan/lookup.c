#include "study/plan/lookup.h"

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

const cell *study_find_cell(const study *plan, const panel_address *wanted, remarks *said,
                            problem *why) {
    const section *experiment;
    if (!find_experiment(plan, wanted->experiment, &experiment, why))
        return NULL;
    const char *variant = wanted->variant;
    const cell *found = NULL;
    const cell *listed = NULL;
    text known = {0};
    for (const cell *at = plan->cells; at < plan->cells + plan->cell_count; at++) {
        if (at->experiment != experiment || at->units != wanted->units ||
            at->periods != wanted->periods)
            continue;
        if (!listed || at->scenario != listed->scenario)
            text_list(&known, at->scenario->label);
        listed = at;
        if (!found &&
            (!variant || text_same(variant, at->scenario->label) || text_same(variant, at->label)))
            found = at;
    }
    if (!listed)
        problem_set(why, EXIT_BAD_INPUT,
                    "[experiment %s] has no cell with N = %" PRIu64 ", T = %" PRIu64,
                    experiment->name, wanted->units, wanted->periods);
    else if (!found)
        problem_set(why, EXIT_BAD_INPUT, "--variant: [experiment %s] has %s", experiment->name,
                    known.length ? text_string(&known) : "only one design");
    else if (!variant && *found->scenario->label)
        REMARK(said, REMARK_DATA, "this is the variant %s; --variant chooses among %s",
               found->scenario->label, text_string(&known));
    text_free(&known);
    return found;
}
