#include "study/plan/observed.h"

#include "estimate/estimators/dynamics.h"

/* Follows the formulas that are just a name, or its lag, back to where they start. */
static void find_root(const design *dgp, size_t index, size_t *root, size_t *lag) {
    *root = design_slot(dgp, index);
    *lag = 0;
    for (size_t steps = 0; steps <= dgp->variable_count; steps++) {
        const design_variable *variable = design_slot_variable(dgp, *root);
        if (!variable || variable->formula.count != 1 || variable->formula.nodes->kind != NODE_NAME)
            return;
        *root = variable->formula.nodes->slot;
        *lag += variable->formula.nodes->lag;
    }
}

static lag_pattern pattern_of(const design *dgp, const char **names) {
    lag_pattern model = {.count = dgp->regressors + 1};
    for (size_t i = 0; i <= dgp->variable_count; i++) {
        size_t v = dgp->variables[i].regressor;
        if (!v && i < dgp->variable_count)
            continue;
        names[v] = dgp->variables[i].name;
        find_root(dgp, i, &model.roots[v], &model.lags[v]);
    }
    return model;
}

typedef struct {
    option_id id;
    const char *kind; /* of its names, in messages */
    const char *names[MOST_FACTORS];
    size_t count;
} name_choice;

_Static_assert((int)MOST_FACTORS >= (int)MOST_VARIABLES, "a choice has room for the variables");

static size_t find_name(const name_choice *offered, const char *typed) {
    for (int exact = 1; exact >= 0; exact--)
        for (size_t i = 0; i < offered->count; i++)
            if (exact ? !strcmp(typed, offered->names[i]) : text_same(typed, offered->names[i]))
                return i;
    return NOT_FOUND;
}

static bool read_names(expansion *state, const cell *at, const name_choice *offered,
                       uint32_t *chosen) {
    static const value_syntax list = {.type = IS_TEXT, .shape = A_SEQUENCE};
    const setting *given = section_setting(state->part, option_table[offered->id].name);
    value_list typed;
    if (!values_read(&typed, state->memory, &list, given->value, given->column, state->why))
        return AT_SETTING(state->why, state->part, given);
    *chosen = 0;
    for (const value_item *item = typed.items; item < typed.items + typed.count; item++) {
        size_t found = find_name(offered, item->words);
        if (found != NOT_FOUND && *chosen >> found & 1)
            return BAD_SETTING(state->why, state->part, given, "%.80s is listed twice",
                               item->words);
        if (found != NOT_FOUND) {
            *chosen |= UINT32_C(1) << found;
            continue;
        }
        problem_set(state->why, EXIT_BAD_INPUT,
                    "'%.80s' is not among the %s of %.80s:", item->words, offered->kind,
                    at->scenario->dgp.name);
        for (size_t i = 0; i < offered->count; i++)
            problem_append(state->why, "%s %.30s", i ? "," : "", offered->names[i]);
        problem_append(state->why, "%s", offered->count ? "" : " it has none");
        return AT_SETTING(state->why, state->part, given);
    }
    return true;
}

static void settle_names(expansion *state, const name_choice *offered, uint32_t chosen,
                         uint32_t value, option_values *options) {
    text words = {0};
    for (size_t i = 0; i < offered->count; i++)
        if (chosen >> i & 1)
            text_list(&words, offered->names[i]);
    option_settle(options, offered->id, value, arena_string(state->memory, text_string(&words)));
    state->memory->failed |= words.failed;
    text_free(&words);
}

static bool settle_averages(expansion *state, const cell *at, option_values *options) {
    name_choice variables = {.id = OPTION_AVERAGES_OF, .kind = "variables"};
    lag_pattern model = pattern_of(&at->scenario->dgp, variables.names);
    uint32_t all = (UINT32_C(1) << model.count) - 1, chosen = all & ~dynamics_lagged(&model);
    variables.count = model.count;
    if (option_used(options, variables.id) && !read_names(state, at, &variables, &chosen))
        return false;
    settle_names(state, &variables, chosen, all & ~chosen, options);
    dynamics_settle_lags(&model, at->periods, options);
    return true;
}

static bool settle_common(expansion *state, const cell *at, option_values *options) {
    const design *dgp = &at->scenario->dgp;
    name_choice factors = {.id = OPTION_COMMON, .kind = "time. variables"};
    uint32_t chosen;
    for (size_t i = 0; i < dgp->variable_count; i++)
        if (dgp->variables[i].varies == SCOPE_TIME)
            factors.names[factors.count++] = dgp->variables[i].name;
    if (!read_names(state, at, &factors, &chosen))
        return false;
    settle_names(state, &factors, chosen, chosen, options);
    return true;
}

bool observed_settle(expansion *state, const cell *at, option_values *options) {
    bool averaged = at->method->options & AVERAGE_OPTIONS & ~options->idle;
    return (!averaged || settle_averages(state, at, options)) &&
           (!option_used(options, OPTION_COMMON) || settle_common(state, at, options)) &&
           (!state->memory->failed || NO_MEMORY(state->why));
}
