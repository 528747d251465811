#include "study/summary/survey.h"

static bool has_name(const name_array *list, const char *name) {
    for (size_t known = 0; known < list->count; known++)
        if (!strcmp(list->names[known], name))
            return true;
    return false;
}

void survey_add_name(name_array *list, const char *name, arena *memory) {
    const char **grown =
        has_name(list, name) ? NULL : arena_grow(memory, list->names, list->count, sizeof *grown);
    if (!grown)
        return;
    list->names = grown;
    grown[list->count++] = name;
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

static void add_declaration(arena *memory, study_survey *found, const declaration *declared) {
    found->rows += declared->terms.count;
    found->causes |= declared->causes;
    found->further_options |= options_to_show(&declared->options);
    for (size_t k = 0; k < declared->parameters.count; k++)
        survey_add_name(&found->parameters, declared->parameters.names[k], memory);
    for (size_t k = 0; k < declared->finding_count; k++) {
        const finding *one = &declared->findings[k];
        if (!one->choices)
            survey_add_name(&found->findings, one->name, memory);
        for (size_t choice = 0; one->choices && choice < one->choice_count; choice++)
            survey_add_name(&found->choices, one->choices[choice], memory);
    }
}

static void list_measures(arena *memory, study_survey *found, const study_catalog *catalog,
                          const name_array *asked) {
    name_array listed = {0};
    found->measures = ARENA_NEW(memory, const measure *, asked->count);
    for (size_t m = 0; m < catalog->measure_count && !memory->failed; m++) {
        const measure *kind = catalog->measures[m];
        if (has_name(asked, kind->name) && !has_name(&listed, kind->name)) {
            survey_add_name(&listed, kind->name, memory);
            found->measures[found->measure_count++] = kind;
        }
    }
}

study_survey survey_cells(const study *plan, const cell *first, const cell *end, arena *memory) {
    study_survey found = {0};
    name_array measures = {0};
    for (const cell *at = first; at < end; at++) {
        const design *dgp = &at->scenario->dgp;
        found.has_periods_rule |= at->periods_rule != NULL;
        for (size_t i = 0; at->scenario->definition && i < dgp->parameter_count; i++)
            survey_add_name(&found.parameters, dgp->parameter_names[i], memory);
        add_declaration(memory, &found, &at->declared);
        for (size_t i = 0; i < at->output_count; i++) {
            const output *what = &plan->outputs[at->outputs[i]];
            if (what->kind)
                survey_add_name(&measures, what->kind->name, memory);
            if (what->rule.layout == LAYOUT_POWER)
                add_offset(memory, &found, what->rule.offset);
        }
    }
    list_measures(memory, &found, &plan->catalog, &measures);
    return found;
}
