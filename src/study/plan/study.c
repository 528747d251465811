#include "study/plan/study.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

void study_free(study *plan) {
    if (!plan)
        return;
    hash_map_free(&plan->group_numbers);
    hash_map_free(&plan->output_numbers);
    free(plan->cells);
    free(plan->groups);
    free(plan->outputs);
    arena_free(&plan->doubts.memory);
    arena_free(&plan->memory);
    free(plan);
}

hash study_fingerprint(const study *plan) {
    hash state = hash_word(hash_word((hash){0, 0}, plan->origin.replications), plan->keeps_values);
    for (const cell *at = plan->cells; at < plan->cells + plan->cell_count; at++) {
        const char *const *words = at->declared.options.words;
        state = hash_text(hash_text(state, at->experiment->name), at->scenario->dgp.name);
        state = hash_text(hash_text(state, at->label), at->declared.method->name);
        state = hash_text(state, at->periods_rule ? at->periods_rule : "");
        for (option_id id = 0; id < OPTION_COUNT; id++)
            if (option_table[id].syntax.type == IS_CHOICE ||
                value_is_rule(option_table[id].syntax.type))
                state = hash_text(state, words[id] ? words[id] : "");
        for (size_t i = 0; i < at->output_count; i++)
            state = hash_join(state, plan->outputs[at->outputs[i]].id);
    }
    return state;
}

static size_t find_measure(const study *plan, const cell *at, const measure *kind, bool is_power,
                           double offset) {
    for (size_t i = 0; i < at->output_count; i++) {
        const output *what = &plan->outputs[at->outputs[i]];
        if (what->kind && (what->rule.layout == LAYOUT_POWER) == is_power &&
            what->rule.offset == offset && !strcmp(what->kind->name, kind->name))
            return at->outputs[i];
    }
    return NOT_FOUND;
}

size_t cell_measure(const study *plan, const cell *at, const measure *kind) {
    return find_measure(plan, at, kind, false, 0);
}

size_t cell_power(const study *plan, const cell *at, const measure *kind, double offset) {
    return find_measure(plan, at, kind, true, offset);
}

size_t cell_finding(const study *plan, const cell *at, const char *name, size_t *item) {
    for (size_t i = 0; i < at->output_count; i++) {
        const output *what = &plan->outputs[at->outputs[i]];
        for (*item = 0; *item < what->rule.counts; ++*item)
            if (!strcmp(at->declared.findings[what->item + *item].name, name))
                return at->outputs[i];
    }
    return NOT_FOUND;
}

size_t cell_choice(const study *plan, const cell *at, const char *name, size_t *item) {
    for (size_t i = 0; i < at->output_count; i++) {
        const output *what = &plan->outputs[at->outputs[i]];
        for (*item = 0; *item < what->rule.choices; ++*item)
            if (!name || !strcmp(at->declared.findings[what->item].choices[*item], name))
                return at->outputs[i];
    }
    return NOT_FOUND;
}

bool study_recall_file(study *plan, const char *file, const char *name) {
    recipe *origin = &plan->origin;
    if (recipe_find(origin, name) || !origin->find_saved)
        return recipe_find(origin, name);
    const char *path = recipe_file_path(origin->path, file, &plan->memory);
    bool is_gone = path && access(path, F_OK) && (errno == ENOENT || errno == ENOTDIR);
    const recipe *saved = is_gone ? origin->find_saved(origin->context, plan) : NULL;
    const attachment *kept = saved ? recipe_find(saved, name) : NULL;
    if (!kept)
        return false;
    problem ignored;
    REMARK(&plan->doubts, REMARK_DATA, "%s is gone, so the copy in the saved study is used", file);
    return recipe_add(
        origin, &plan->memory,
        (attachment){name, arena_copy(&plan->memory, kept->bytes, kept->length), kept->length},
        &ignored);
}
