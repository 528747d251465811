#include "study/simulate/reading.h"

#include <math.h>

/* The node that takes this one as an operand, or NULL for the result. */
static const node *user_of(const expression *formula, const node *operand) {
    for (const node *at = operand + 1; at < formula->nodes + formula->count; at++)
        for (size_t k = 0; k < at->operand_count; k++)
            if (&formula->nodes[at->operands[k]] == operand)
                return at;
    return NULL;
}

/* As a weight or a correlation: dependent(pi), 1 - pi, pi*f. Not in 2*pi, or inside a sine. */
static bool is_used_as_a_parameter(const design *dgp, const expression *formula, const node *pi) {
    const node *user = user_of(formula, pi);
    if (user && user->kind == NODE_DRAW)
        return user->draw != DRAW_UNIFORM;
    for (const node *above = user; above; above = user_of(formula, above))
        if (above->kind == NODE_OPERATION && (above->op == OP_SIN || above->op == OP_COS))
            return false;
    if (!user || user->op != OP_MULTIPLY)
        return user && (user->op == OP_ADD || user->op == OP_SUBTRACT || user->op >= OP_LESS);
    const node *other = &formula->nodes[user->operands[&formula->nodes[user->operands[0]] == pi]];
    return other->kind == NODE_DRAW ||
           (other->kind == NODE_NAME && design_slot_variable(dgp, other->slot));
}

bool design_doubts_name(const design *dgp, const expression *formula, size_t node_index,
                        text *out) {
    const node *at = &formula->nodes[node_index];
    bool is_mean =
        at->kind == NODE_CROSSING && (at->across == CROSS_MEAN || at->across == CROSS_GROUP_MEAN);
    if (is_mean && !(formula->nodes[at->operands[0]].varies & SCOPE_UNIT)) {
        text_print(out, "%s() is over units and not over time, so it leaves this as it is",
                   at->name);
        return true;
    }
    if (at->kind == NODE_CROSSING && at->across == CROSS_BY &&
        !(formula->nodes[at->operands[0]].varies & SCOPE_UNIT)) {
        text_put(out,
                 "by() is given a value that all units share already; write the draw inside it");
        return true;
    }
    if (at->kind != NODE_NAME)
        return false;
    const char *bound = design_slot_name(dgp, at->slot);
    const design_variable *variable = design_slot_variable(dgp, at->slot);
    if (strcmp(at->name, bound) != 0 && !(variable && variable->regressor)) {
        text_print(out,
                   "'%.80s' is not defined, and is taken to mean '%.80s'; if it does, spell it so",
                   at->name, bound);
        return true;
    }
    if (strcmp(bound, "pi") != 0 || at->is_parameter || is_used_as_a_parameter(dgp, formula, at))
        return false;
    text_print(
        out, "'pi' is the design's own %s here, not 3.14159...; write pi() for the constant, or %s",
        variable ? "variable" : "parameter",
        variable ? "rename the variable" : "param.pi for the parameter");
    return true;
}

/* `number` is NaN unless the value is a constant. */
typedef struct {
    double number;
    bool noisy;
} trait;

static trait trait_of_draw(const node *draw, scope varies, trait a, trait b) {
    bool degenerate = draw->draw == DRAW_NORMAL || draw->draw == DRAW_AR1 ? b.number == 0
                      : draw->draw == DRAW_RANDOM_WALK
                          ? a.number == 0
                          : draw->draw == DRAW_UNIFORM && a.number == b.number;
    return (trait){NAN, a.noisy || b.noisy || (varies == SCOPE_OBSERVATION && !degenerate)};
}

static trait trait_of_operation(operation op, trait a, trait b) {
    if ((op == OP_MULTIPLY && (a.number == 0 || b.number == 0)) ||
        (op == OP_WHEN && a.number == 0) || (op == OP_UNLESS && fabs(a.number) > 0))
        return (trait){0, false};
    return (trait){operation_apply(op, a.number, b.number), a.noisy || b.noisy};
}

bool design_has_noise(const design *dgp) {
    trait slots[MOST_SLOTS], results[MOST_NODES] = {0}, last = {0};
    size_t count = FIRST_PARAMETER_SLOT;
    for (size_t slot = 0; slot < MOST_SLOTS; slot++)
        slots[slot] = (trait){NAN, false};
    for (size_t i = 0; i < dgp->parameter_count; i++)
        slots[count++] = (trait){dgp->parameters[i], false};
    for (size_t v = 0; v < dgp->variable_count; v++) {
        const design_variable *variable = &dgp->variables[v];
        for (size_t i = 0; i < variable->formula.count; i++) {
            const node *at = &variable->formula.nodes[i];
            trait a = results[at->operands[0]],
                  b = at->operand_count == 2 ? results[at->operands[1]] : a;
            results[i] = last =
                at->kind == NODE_NUMBER     ? (trait){at->number, false}
                : at->kind == NODE_DATA     ? (trait){NAN, at->varies == SCOPE_OBSERVATION}
                : at->kind == NODE_CROSSING ? (trait){NAN, a.noisy && at->across != CROSS_MEAN}
                : at->lag                   ? (trait){NAN, slots[at->slot].noisy}
                : at->kind == NODE_NAME     ? slots[at->slot]
                : at->kind == NODE_DRAW     ? trait_of_draw(at, at->varies, a, b)
                                            : trait_of_operation(at->op, a, b);
        }
        slots[count++] = last;
    }
    return last.noisy;
}

static bool is_zero(const design *dgp, const node *at) {
    size_t parameter = at->slot - FIRST_PARAMETER_SLOT;
    return at->kind == NODE_NUMBER ? at->number == 0
                                   : at->kind == NODE_NAME && parameter < dgp->parameter_count &&
                                         dgp->parameters[parameter] == 0;
}

bool design_links_neighbours(const design *dgp) {
    node_walk walk = {0};
    for (const node *at; (at = design_next_node(dgp, &walk));)
        if (at->kind == NODE_DRAW && at->draw == DRAW_DEPENDENT &&
            !is_zero(dgp, &dgp->variables[walk.variable].formula.nodes[at->operands[0]]))
            return true;
    return false;
}

/* Whether a variable explodes is judged at the last period, so a past rules out corners in time. */
scope design_corners(const design *dgp) {
    bool by_units = dgp->has_common_draws && !design_uses_slot(dgp, SLOT_UNITS);
    bool by_periods =
        dgp->has_common_draws && !design_uses_slot(dgp, SLOT_PERIODS) && !dgp->has_lags;
    node_walk walk = {0};
    for (const node *at; (at = design_next_node(dgp, &walk));)
        by_units &= at->kind != NODE_CROSSING || at->across == CROSS_BY;
    return (by_units ? SCOPE_UNIT : 0) | (by_periods ? SCOPE_TIME : 0);
}
