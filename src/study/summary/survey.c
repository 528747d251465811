#include "study/summary/survey.h"

static void add_name(arena *memory, const char ***names, size_t *count, const char *name) {
    for (size_t known = 0; name && known < *count; known++)
        if (!strcmp((*names)[known], name))
            return;
    const char **grown = name ? arena_grow(memory, *names, *count, sizeof *grown) : NULL;
    if (!grown)
        return;
    *names = grown;
    grown[(*count)++] = name;
}

static void add_offset(arena *memory, study_survey *found, double offset) {
    for (size_t known = 0; known < found->offset_count; known++)
        if (found->offsets[known] == offset)
            return;
    double *grown = arena_grow(memory, found->offsets, found->offset_count, sizeof *grown);
    if (!grown)
        return;
    found->offsets = grown;
    grown[found->offset_count++] = offset;
}

static void add_output(arena *memory, study_survey *found, const output *what) {
    for (size_t m = 0; measure_catalog[m]; m++)
        found->measured[m] |= what->kind == measure_catalog[m];
    if (what->rule.layout == LAYOUT_POWER)
        add_offset(memory, found, what->rule.offset);
    found->has_iterations |= what->method->iterates;
    for (size_t k = 0; k < what->rule.counts; k++)
        add_name(memory, &found->counts, &found->count_count, what->method->counts[k]);
    for (size_t choice = 0; choice < what->rule.choices; choice++)
        add_name(memory, &found->choices, &found->choice_count,
                 estimator_choice_name(what->method, &what->options, choice, memory));
}

study_survey survey_cells(const study *plan, const cell *first, const cell *end, arena *memory) {
    study_survey found = {0};
    for (const cell *at = first; at < end; at++) {
        const design *dgp = &at->scenario->dgp;
        found.rows += dgp->regressors;
        found.has_periods_rule |= at->periods_rule != NULL;
        found.further_options |= options_to_show(&at->options);
        for (size_t i = 0; i < at->output_count; i++)
            add_output(memory, &found, &plan->outputs[at->outputs[i]]);
        for (size_t i = 0; at->scenario->definition && i < dgp->parameter_count; i++)
            add_name(memory, &found.parameters, &found.parameter_count, dgp->parameter_names[i]);
    }
    return found;
}

size_t survey_choice(const study *plan, const cell *at, const char *name) {
    size_t which = study_choice(plan, at), found = NOT_FOUND;
    arena memory = {0};
    for (size_t choice = 0; which != NOT_FOUND && choice < plan->outputs[which].rule.choices;
         choice++) {
        const char *own = estimator_choice_name(at->method, &at->options, choice, &memory);
        found = own && !strcmp(own, name) ? choice : found;
    }
    arena_free(&memory);
    return found;
}
