#include "study/plan/study.h"

#include <stdlib.h>

void study_free(study *plan) {
    if (!plan)
        return;
    hash_map_free(&plan->group_numbers);
    hash_map_free(&plan->output_numbers);
    arena_free(&plan->memory);
    free(plan);
}

hash study_fingerprint(const study *plan) {
    hash state = hash_word(hash_word((hash){0, 0}, plan->origin.replications), plan->keeps_values);
    for (const cell *at = plan->cells; at < plan->cells + plan->cell_count; at++) {
        state = hash_text(hash_text(state, at->experiment->name), at->scenario->dgp.name);
        state = hash_text(hash_text(state, at->label), at->method->name);
        state = hash_text(state, at->periods_rule ? at->periods_rule : "");
        for (option_id id = 0; id < OPTION_COUNT; id++)
            if (option_table[id].syntax.type == IS_CHOICE ||
                value_is_rule(option_table[id].syntax.type))
                state = hash_text(state, at->options.words[id] ? at->options.words[id] : "");
        for (size_t i = 0; i < at->output_count; i++)
            state = hash_join(state, plan->outputs[at->outputs[i]].id);
    }
    return state;
}

static size_t find_output(const study *plan, const cell *at, const measure *kind, bool is_power,
                          double offset) {
    for (size_t i = 1; i < at->output_count; i++) {
        const output *what = &plan->outputs[at->outputs[i]];
        if (what->kind == kind && (what->rule.layout == LAYOUT_POWER) == is_power &&
            what->rule.offset == offset)
            return at->outputs[i];
    }
    return NOT_FOUND;
}

size_t study_output(const study *plan, const cell *at, const measure *kind) {
    return find_output(plan, at, kind, false, 0);
}

size_t study_power(const study *plan, const cell *at, const measure *kind, double offset) {
    return find_output(plan, at, kind, true, offset);
}

size_t study_findings(const study *plan, const cell *at, tally_layout layout) {
    size_t which = find_output(plan, at, NULL, false, 0);
    return which != NOT_FOUND && plan->outputs[which].rule.layout == layout ? which : NOT_FOUND;
}
