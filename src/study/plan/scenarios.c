#include "study/plan/scenarios.h"

#include "study/config/paper_designs.h"
#include "study/plan/design_model.h"
#include "study/plan/neighbours_file.h"

#include <math.h>

/* Takes this axis's item out of a grid position, and labels it if the axis varies. */
static const value_item *pick(expansion *state, const key_values *axis, const char *name,
                              size_t *position, const char **label) {
    const value_item *item = &axis->items[*position % axis->count];
    *position /= axis->count;
    if (axis->count > 1)
        *label = label_extended(state->memory, *label, name, item->words);
    return item;
}

static const char *axis_name(const key_values *axis) {
    return axis->from->key + strlen(PARAMETER_PREFIX);
}

static size_t own_parameter(const estimator *method, const key_values *axis) {
    size_t k = 0;
    while (k < method->parameters.count &&
           strcmp(method->parameters.names[k], axis_name(axis)) != 0)
        k++;
    return k;
}

bool parameters_read(expansion *state) {
    const section *part = state->part;
    for (size_t i = 0; i < part->count; i++) {
        key_values axis;
        if (!text_starts(part->settings[i].key, PARAMETER_PREFIX))
            continue;
        if (!key_read(&axis, state->memory, KEY_PARAMETER, part, &part->settings[i], state->why))
            return false;
        parameter_axes *owner = &state->of_design;
        for (size_t e = 0; e < state->values[KEY_ESTIMATORS].count; e++) {
            const estimator *method = expansion_estimator(state, e);
            owner = own_parameter(method, &axis) < method->parameters.count ? &state->of_estimators
                                                                            : owner;
        }
        owner->axes[owner->count++] = axis;
    }
    return true;
}

bool parameters_pick(expansion *state, const estimator *method, size_t index, named_numbers *out,
                     const char **label) {
    *out = method->parameters;
    double *values = out->count ? ARENA_NEW(state->memory, double, out->count) : NULL;
    if (values)
        out->values = memcpy(values, out->values, out->count * sizeof *values);
    for (size_t k = 0; values && k < state->of_estimators.count; k++) {
        const key_values *axis = &state->of_estimators.axes[k];
        size_t own = own_parameter(method, axis);
        if (own < out->count)
            values[own] = pick(state, axis, out->names[own], &index, label)->number;
    }
    return !index && !state->memory->failed;
}

static const value_item *pick_key(expansion *state, key_id key, size_t *position,
                                  const char **label) {
    return pick(state, &state->values[key], key_name(key), position, label);
}

static bool set_loading_means(expansion *state, study_scenario *scenario) {
    const key_values *given = &state->values[KEY_LOADING_MEANS];
    size_t count = scenario->dgp.parameter_count - PAPER_MEANS;
    double *means = scenario->dgp.parameters + PAPER_MEANS;
    if (given->count > 1 && given->count != count)
        return REFUSE(state, KEY_LOADING_MEANS, "%s takes %zu means, or one for all; found %zu",
                      scenario->dgp.name, count, given->count);
    text words = {0};
    for (size_t i = 0; i < count; i++) {
        means[i] = given->count ? given->items[i % given->count].number : means[i];
        text_put(&words, i ? " " : "");
        text_exact(&words, means[i]);
    }
    scenario->loading_means = arena_string(state->memory, text_string(&words));
    text_free(&words);
    return true;
}

static bool make_paper_scenario(expansion *state, const char *name, size_t *position,
                                study_scenario *scenario) {
    const value_item *process = pick_key(state, KEY_FACTOR_PROCESS, position, &scenario->label);
    design *known = &state->designs->paper[text_same(name, "e2")][process->whole];
    if (!known->name && !design_from_paper(known, state->memory, name, process->whole, state->why))
        return false;
    scenario->dgp = *known;
    if (state->of_design.count)
        return BAD_SETTING(
            state->why, state->part, state->of_design.axes->from,
            "parameters belong to a [dgp] section or a listed estimator, and %s is built in", name);
    scenario->factor_process = process->words;
    scenario->factor_sd = pick_key(state, KEY_FACTOR_SD, position, &scenario->label)->number;
    scenario->pi = pick_key(state, KEY_PI, position, &scenario->label)->number;
    scenario->dgp.parameters[PAPER_FACTOR_SD] = scenario->factor_sd;
    scenario->dgp.parameters[PAPER_PI] = scenario->pi;
    return set_loading_means(state, scenario);
}

static bool set_parameter(expansion *state, const key_values *axis, const char *name,
                          size_t *position, study_scenario *scenario) {
    design *dgp = &scenario->dgp;
    size_t index = design_parameter(dgp, name);
    if (index < dgp->parameter_count) {
        dgp->parameters[index] =
            pick(state, axis, dgp->parameter_names[index], position, &scenario->label)->number;
        return true;
    }
    suggestion near = {.typed = name};
    for (size_t i = 0; i < dgp->parameter_count; i++)
        suggestion_offer(&near, dgp->parameter_names[i]);
    for (size_t e = 0; e < state->values[KEY_ESTIMATORS].count; e++) {
        const named_numbers *own = &expansion_estimator(state, e)->parameters;
        for (size_t i = 0; i < own->count; i++)
            suggestion_offer(&near, own->names[i]);
    }
    problem_set(state->why, EXIT_BAD_INPUT, "[dgp %s] has no param.%s", dgp->name, name);
    suggestion_append(&near, state->why);
    return AT_SETTING(state->why, state->part, axis->from);
}

bool design_cache_read(design_cache *designs, study *plan, const section *part, design *out,
                       problem *why) {
    if (!designs->own && !(designs->own = ARENA_NEW(&plan->memory, design, plan->file.count)))
        return NO_MEMORY(why);
    design *known = &designs->own[part - plan->file.sections];
    if (!known->name && (!design_read(known, &plan->memory, part, designs->data, why) ||
                         !neighbours_load(plan, known, why)))
        return false;
    *out = *known;
    return true;
}

static bool find_definition(expansion *state, const char *name, study_scenario *scenario) {
    const config *file = &state->plan->file;
    scenario->definition = config_section(file, SECTION_DGP, name);
    if (scenario->definition)
        return design_cache_read(state->designs, state->plan, scenario->definition, &scenario->dgp,
                                 state->why);
    suggestion near = {.typed = name};
    for (size_t i = 0; i < file->count; i++)
        if (file->sections[i].kind == SECTION_DGP)
            suggestion_offer(&near, file->sections[i].name);
    problem_set(state->why, EXIT_BAD_INPUT, "'%.80s' is not e1, e2 or a [dgp] section", name);
    suggestion_append(&near, state->why);
    return AT_SETTING(state->why, state->part, state->values[KEY_DGP].from);
}

static bool make_own_scenario(expansion *state, const char *name, size_t *position,
                              study_scenario *scenario) {
    if (!find_definition(state, name, scenario))
        return false;
    const key_id of_paper[] = {KEY_FACTOR_PROCESS, KEY_FACTOR_SD, KEY_LOADING_MEANS};
    for (size_t k = 0; k < COUNT_OF(of_paper); k++)
        if (state->values[of_paper[k]].from)
            return REFUSE(state, of_paper[k], "applies to e1 and e2 only, not to [dgp %s]", name);
    const key_values *pi = &state->values[KEY_PI];
    size_t own_pi = design_parameter(&scenario->dgp, "pi");
    bool has_pi = own_pi < scenario->dgp.parameter_count;
    if (pi->from && section_setting(state->part, PARAMETER_PREFIX "pi"))
        return REFUSE(state, KEY_PI, "param.pi sets the same thing");
    if (pi->from && (has_pi || pi->count > 1 || pi->items->number != 0) &&
        !set_parameter(state, pi, "pi", position, scenario))
        return false;
    for (size_t k = 0; k < state->of_design.count; k++) {
        const key_values *axis = &state->of_design.axes[k];
        if (!set_parameter(state, axis, axis_name(axis), position, scenario))
            return false;
    }
    for (size_t k = 0; k < state->of_estimators.count; k++) {
        const key_values *axis = &state->of_estimators.axes[k];
        size_t index = design_parameter(&scenario->dgp, axis_name(axis));
        if (index < scenario->dgp.parameter_count &&
            !strcmp(axis_name(axis), scenario->dgp.parameter_names[index]))
            return BAD_SETTING(
                state->why, state->part, axis->from,
                "both [dgp %s] and an estimator have it. Rename one, or hand the design's "
                "to the function with inputs = %s",
                name, axis_name(axis));
    }
    scenario->pi = has_pi ? scenario->dgp.parameters[own_pi] : NAN;
    if (design_find_beta(&scenario->dgp, state->why))
        return true;
    problem_append(state->why, " (in [experiment %s])", state->part->name);
    return LOCATED(state->why, "%s:%zu: ", state->part->path, scenario->dgp.beta_line);
}

/* The design keys count like digits of `index`; the grid ends when a carry is left over. */
bool scenario_create(expansion *state, size_t which, size_t index, const study_scenario **made) {
    study_scenario *scenario = ARENA_NEW(state->memory, study_scenario, 1);
    if (!scenario)
        return NO_MEMORY(state->why);
    *scenario = (study_scenario){.label = "", .factor_sd = NAN};
    const char *name = pick(state, &state->values[KEY_DGP], "", &which, &scenario->label)->words;
    if (!(design_is_paper(name) ? make_paper_scenario : make_own_scenario)(state, name, &index,
                                                                           scenario))
        return false;
    scenario->dgp.has_common_draws = state->plan->has_common_draws;
    option_id culprit;
    if (!design_show(&scenario->dgp, &state->grid, &culprit, state->why))
        return AT_SETTING(state->why, state->part,
                          section_setting(state->part, option_table[culprit].name));
    *made = index ? NULL : scenario;
    return index || ++state->plan->scenario_count <= MOST_SCENARIOS ||
           BAD_SETTING(state->why, state->part, NULL,
                       "a study has at most %d combinations of design keys", MOST_SCENARIOS);
}
