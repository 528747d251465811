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

/* A sum of last period's y and of last period's value of some variable. NaN for anything else. */
typedef struct {
    double number, outcome, own;
} carried;

static carried carry_name(const design *dgp, const node *name, size_t slot) {
    if (name->slot >= FIRST_PARAMETER_SLOT &&
        name->slot < FIRST_PARAMETER_SLOT + dgp->parameter_count)
        return (carried){dgp->parameters[name->slot - FIRST_PARAMETER_SLOT], 0, 0};
    size_t root = name->slot, lag = 0;
    if (design_slot_variable(dgp, root))
        find_root(dgp, root - design_slot(dgp, 0), &root, &lag);
    bool is_outcome = root == design_slot(dgp, dgp->variable_count);
    return (carried){lag + name->lag == 1 && (is_outcome || root == slot) ? 0 : NAN, is_outcome,
                     root == slot};
}

static carried carry_operation(operation op, carried a, carried b) {
    if (op == OP_MULTIPLY && !a.outcome && !a.own)
        return (carried){a.number * b.number, a.number * b.outcome, a.number * b.own};
    if ((op == OP_MULTIPLY || op == OP_DIVIDE) && !b.outcome && !b.own)
        b.outcome = b.own = b.number;
    else if (op != OP_ADD && op != OP_SUBTRACT && op != OP_NEGATE)
        return (carried){NAN, NAN, NAN};
    return (carried){operation_apply(op, a.number, b.number),
                     operation_apply(op, a.outcome, b.outcome), operation_apply(op, a.own, b.own)};
}

/* c if the variable adds y/c to itself each period, as x1 = lag(x1) + lag(y) does; otherwise 0. */
static double change_scale(const design *dgp, size_t slot) {
    const design_variable *level = design_slot_variable(dgp, slot);
    carried results[MOST_NODES] = {0}, last = {NAN, NAN, NAN};
    for (size_t i = 0; level && i < level->formula.count; i++) {
        const node *at = &level->formula.nodes[i];
        results[i] = last = at->kind == NODE_NUMBER ? (carried){at->number, 0, 0}
                            : at->kind == NODE_NAME ? carry_name(dgp, at, slot)
                            : at->kind == NODE_OPERATION
                                ? carry_operation(at->op, results[at->operands[0]],
                                                  results[at->operands[at->operand_count - 1]])
                                : (carried){NAN, NAN, NAN};
    }
    return last.number == 0 && last.own == 1 && last.outcome != 0 ? 1 / last.outcome : 0;
}

static void find_level(const design *dgp, const settled *model, steady_state *out) {
    for (size_t v = 1; !out->level && v < out->count; v++) {
        bool stands_alone = steady_has_effect(out, v) && model[v].series < MOST_SLOTS;
        out->scale = stands_alone ? change_scale(dgp, model[v].series) / model[v].times : 0;
        out->level = out->scale != 0 ? v : 0;
    }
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
    find_level(dgp, model, out);
    if (!dynamics_lags_outcome(lags) && !out->level)
        return BAD_INPUT(why, "no regressor of %.80s is a lag of y, so the slopes are the effects",
                         dgp->name);
    if (effects == (out->level != 0))
        return BAD_INPUT(why, "%.80s has no regressor but y's own past", dgp->name);
    return steady_is_reached(out, dgp->beta) ||
           BAD_INPUT(why, "%.80s has no long run: the slopes of %s sum to %g", dgp->name,
                     out->level ? "the lagged level" : "y's lags",
                     steady_sum(out, out->level, dgp->beta));
}
