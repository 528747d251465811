#include "study/plan/design_model.h"

static const char *const variable_names[MOST_VARIABLES] = {"y",   "x1",  "x2",  "x3",  "x4",  "x5",
                                                           "x6",  "x7",  "x8",  "x9",  "x10", "x11",
                                                           "x12", "x13", "x14", "x15", "x16"};

/* y is 0, and so it is the variable after the last. */
static size_t index_of(const design *dgp, size_t variable) {
    size_t index = 0;
    while (index < dgp->variable_count &&
           (!variable || dgp->variables[index].regressor != variable))
        index++;
    return index;
}

/* A name's slot. Data come after those, apart for each way of taking their units. */
static size_t series_of(const node *at) {
    return at->kind == NODE_NAME ? at->slot
                                 : MOST_SLOTS + 3 * at->slot + at->is_resampled + at->is_fixed;
}

/* Follows the formulas that are just a name, or its lag, back to where they start. */
static void find_root(const design *dgp, size_t index, size_t *root, size_t *lag) {
    *root = design_slot(dgp, index);
    *lag = 0;
    for (size_t steps = 0; steps <= dgp->variable_count; steps++) {
        const design_variable *variable = design_slot_variable(dgp, *root);
        const node *only =
            variable && variable->formula.count == 1 ? variable->formula.nodes : NULL;
        if (!only || (only->kind != NODE_NAME && only->kind != NODE_DATA))
            return;
        *root = series_of(only);
        *lag += only->lag;
        if (only->kind == NODE_DATA)
            return;
    }
}

/* Marks the variables that a list names, where the model's own come first. Unknown names are
 * refused when the roles are read. */
static void mark_listed(const design *dgp, const char *list, bool *is_listed) {
    static const value_syntax syntax = {.type = IS_TEXT, .shape = A_SEQUENCE};
    arena memory = {0};
    value_list typed = {0};
    problem ignored;
    bool read = list && values_read(&typed, &memory, &syntax, list, 1, &ignored);
    for (size_t k = 0, v; read && k < typed.count; k++)
        if (design_find_variable(dgp, typed.items[k].words, &v, &ignored))
            is_listed[v] = true;
    arena_free(&memory);
}

static bool is_named_like_the_model(const design *dgp, const char *name) {
    bool found = false;
    for (size_t v = 0; v <= dgp->regressors; v++)
        found |= text_same(name, variable_names[v]);
    return found;
}

bool design_show(design *dgp, const option_grid *grid, option_id *culprit, problem *why) {
    role_lists typed = model_role_lists(grid, ~(option_set)0);
    bool is_common[MOST_NAMED] = {0}, is_averaged[MOST_NAMED] = {0};
    mark_listed(dgp, typed.common, is_common);
    mark_listed(dgp, typed.averaged, is_averaged);
    *culprit = AVERAGED_OPTION;
    for (size_t v = 0; v + 1 < dgp->variable_count; v++) {
        const design_variable *at = &dgp->variables[v];
        dgp->is_no_factor[v] &= !is_common[v];
        if (!is_averaged[v] || at->varies != SCOPE_OBSERVATION ||
            is_named_like_the_model(dgp, at->name))
            continue;
        if (dgp->outside_count == MOST_OUTSIDE_AVERAGES)
            return BAD_INPUT(why, "takes at most %d variables from outside the model",
                             MOST_OUTSIDE_AVERAGES);
        dgp->outside[dgp->outside_count++] = (unsigned char)v;
    }
    return true;
}

panel_model design_model(const design *dgp, model_names *names) {
    panel_model made = {.name = dgp->name,
                        .size = {.variables = dgp->regressors + 1, .outside = dgp->outside_count},
                        .lags = {.count = dgp->regressors + 1},
                        .names = names->variables,
                        .factor_names = names->factors};
    for (size_t v = 0; v <= dgp->regressors; v++) {
        names->variables[v] = variable_names[v];
        find_root(dgp, index_of(dgp, v), &made.lags.roots[v], &made.lags.lags[v]);
    }
    for (size_t k = 0; k < dgp->outside_count; k++)
        names->variables[dgp->regressors + 1 + k] = dgp->variables[dgp->outside[k]].name;
    for (size_t i = 0; i < dgp->variable_count; i++)
        if (design_is_factor(dgp, i))
            names->factors[made.size.factors++] = dgp->variables[i].name;
    return made;
}

/* A multiple of one series once nothing changes. The series is a slot, or one of these. */
#define NO_SERIES SIZE_MAX
#define SEVERAL_SERIES (SIZE_MAX - 1)

typedef struct {
    size_t series;
    double times;
} settled;

static settled settle_operation(operation op, settled a, settled b) {
    if (a.series == NO_SERIES && b.series == NO_SERIES)
        return (settled){NO_SERIES, operation_apply(op, a.times, b.times)};
    bool is_sum = (op == OP_ADD || op == OP_SUBTRACT || op == OP_NEGATE) && a.series == b.series;
    bool is_scaled = (b.series == NO_SERIES && (op == OP_MULTIPLY || op == OP_DIVIDE)) ||
                     (a.series == NO_SERIES && op == OP_MULTIPLY);
    return (settled){is_sum || is_scaled ? smaller(a.series, b.series) : SEVERAL_SERIES,
                     operation_apply(op, a.times, b.times)};
}

/* A variable that is no sum of another's lags is a series of its own. */
static settled settle_variable(const design *dgp, size_t index, const settled *known) {
    const expression *formula = &dgp->variables[index].formula;
    settled results[MOST_NODES] = {0}, last = {SEVERAL_SERIES, 1};
    for (size_t i = 0; i < formula->count; i++) {
        const node *at = &formula->nodes[i];
        settled a = results[at->operands[0]],
                b = at->operand_count == 2 ? results[at->operands[1]] : a;
        results[i] = last = at->kind == NODE_NUMBER      ? (settled){NO_SERIES, at->number}
                            : at->kind == NODE_NAME      ? known[at->slot]
                            : at->kind == NODE_DATA      ? (settled){series_of(at), 1}
                            : at->kind == NODE_OPERATION ? settle_operation(at->op, a, b)
                                                         : (settled){SEVERAL_SERIES, 1};
    }
    size_t own = design_slot(dgp, index);
    return last.series < SEVERAL_SERIES && last.series != own ? last : (settled){own, 1};
}

/* A lag may name a later variable, so this takes as many passes as there are variables. */
static void settle_slots(const design *dgp, settled *slots) {
    for (size_t slot = 0; slot <= design_slot(dgp, dgp->variable_count); slot++)
        slots[slot] = (settled){slot, 1};
    for (size_t i = 0; i < dgp->parameter_count; i++)
        slots[FIRST_PARAMETER_SLOT + i] = (settled){NO_SERIES, dgp->parameters[i]};
    for (size_t pass = 0; pass < dgp->variable_count; pass++)
        for (size_t i = 0; i < dgp->variable_count; i++)
            slots[design_slot(dgp, i)] = settle_variable(dgp, i, slots);
}

bool design_steady_state(const design *dgp, const lag_pattern *lags, steady_state *out,
                         problem *why) {
    settled slots[MOST_SLOTS], model[MOST_VARIABLES] = {0};
    uint32_t lagged = dynamics_lagged(lags);
    size_t effects = 0;
    settle_slots(dgp, slots);
    *out = (steady_state){.count = lags->count};
    for (size_t v = 0; v < out->count; v++)
        model[v] = slots[design_slot(dgp, index_of(dgp, v))];
    for (size_t v = 0; v < out->count; v++) {
        size_t w = 0;
        while (w < out->count &&
               (model[w].series != model[v].series || model[w].times == 0 || lagged >> w & 1))
            w++;
        if (w < out->count)
            out->settles_to[v][w] = model[v].times / model[w].times;
        effects += v && w == v;
    }
    if (!dynamics_lags_outcome(lags))
        return BAD_INPUT(why, "no regressor of %.80s is a lag of y, so the slopes are the effects",
                         dgp->name);
    if (!effects)
        return BAD_INPUT(why, "%.80s has no regressor but y's own past", dgp->name);
    return steady_is_reached(out, dgp->beta) ||
           BAD_INPUT(why, "%.80s has no long run: the slopes of y's lags sum to %g", dgp->name,
                     steady_sum(out, 0, dgp->beta));
}
