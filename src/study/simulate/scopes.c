#include "study/simulate/scopes.h"

static const char *const scope_words[] = {"replication", "unit", "period", "observation"};
static const char *const scope_keys[] = {"panel.", "unit.", "time.", "obs."};

static scope name_scope(const design *dgp, const node *name) {
    if (name->kind == NODE_DATA)
        return dgp->data.all[name->slot].varies;
    if (name->slot >= design_slot(dgp, 0))
        return design_slot_variable(dgp, name->slot)->varies;
    return name->slot == SLOT_I ? SCOPE_UNIT : name->slot == SLOT_T ? SCOPE_TIME : SCOPE_CONSTANT;
}

static bool check_draw(const node *draw, scope first_argument, problem *why) {
    bool runs_over_time =
        draw->draw == DRAW_AR1 || draw->draw == DRAW_RANDOM_WALK || draw->draw == DRAW_DEPENDENT;
    if (runs_over_time && !(draw->varies & SCOPE_TIME))
        return BAD_INPUT(why, "%s() runs over time, so a %s variable cannot use it", draw->name,
                         scope_keys[draw->varies]);
    if (draw->draw == DRAW_DEPENDENT && draw->varies != SCOPE_OBSERVATION)
        return BAD_INPUT(why, "dependent() links units, so a time. variable cannot use it");
    if (draw->draw == DRAW_DEPENDENT && first_argument != SCOPE_CONSTANT)
        return BAD_INPUT(why, "the argument of dependent() must be the same for all observations");
    if (draw->draw == DRAW_AR1 && first_argument & SCOPE_TIME)
        return BAD_INPUT(why, "the rho of ar1() may vary by unit, but not over time");
    return true;
}

static bool check_name(const design *dgp, size_t index, const node *name, problem *why) {
    bool is_slot = name->kind == NODE_NAME, by_period = name->varies & SCOPE_TIME;
    if (name->is_parameter &&
        (name->slot < FIRST_PARAMETER_SLOT || name->slot >= design_slot(dgp, 0)))
        return BAD_INPUT(why, "'%s' is not a parameter", name->name);
    if (is_slot && name->lag && name->slot == SLOT_T)
        return BAD_INPUT(why, "t has no lag; write t - %zu", name->lag);
    if (name->lag && !by_period)
        return BAD_INPUT(why, "'%s' does not vary over time, so it has no lag", name->name);
    if (is_slot && !name->lag && name->slot >= design_slot(dgp, index))
        return BAD_INPUT(why, "'%s' is not defined yet; a formula may use only earlier names%s",
                         name->name, by_period ? ", and lags" : "");
    return true;
}

static bool check_second_operand(const node *at, const node *second, problem *why) {
    return !(second->varies & SCOPE_TIME) ||
           BAD_INPUT(why, "the %s of %s() may vary by unit, but not over time%s",
                     at->across == CROSS_SAR ? "rho" : "group", at->name,
                     second->kind == NODE_NAME || second->kind == NODE_DATA
                         ? ""
                         : "; define it as a unit. variable");
}

/* `room` is what the node may vary over, and what a draw there does. */
static bool settle_node(const design *dgp, size_t index, node *at, scope room, problem *why) {
    const design_variable *owner = &dgp->variables[index];
    const node *first = &owner->formula.nodes[at->operands[0]],
               *second = &owner->formula.nodes[at->operands[1]];
    bool is_named = at->kind == NODE_NAME || at->kind == NODE_DATA;
    if (is_named)
        at->varies = name_scope(dgp, at);
    else if (at->kind == NODE_CROSSING)
        at->varies =
            at->across == CROSS_MEAN ? first->varies & SCOPE_TIME : first->varies | SCOPE_UNIT;
    else if (at->kind == NODE_DRAW)
        at->varies = room;
    else if (at->operand_count)
        at->varies = first->varies | (at->operand_count == 2 ? second->varies : 0);
    if ((is_named && !check_name(dgp, index, at, why)) ||
        (at->kind == NODE_DRAW && !check_draw(at, first->varies, why)) ||
        (at->kind == NODE_CROSSING && at->operand_count == 2 &&
         !check_second_operand(at, second, why)))
        return false;
    return !(at->varies & ~room) ||
           BAD_INPUT(why, "%s%s%s varies by %s, but %s has one value for each %s",
                     is_named ? "'" : "", at->name, is_named ? "'" : "()", scope_words[at->varies],
                     owner->name, scope_words[owner->varies]);
}

bool scopes_settle(const design *dgp, size_t variable, problem *why) {
    const expression *formula = &dgp->variables[variable].formula;
    unsigned char rooms[MOST_NODES] = {0};
    rooms[formula->count - 1] = dgp->variables[variable].varies;
    for (size_t i = formula->count; i-- > 0;) {
        const node *at = &formula->nodes[i];
        for (size_t k = 0; k < at->operand_count; k++)
            rooms[at->operands[k]] = rooms[i] | (at->kind == NODE_CROSSING ? SCOPE_UNIT : 0);
    }
    for (size_t i = 0; i < formula->count; i++)
        if (!settle_node(dgp, variable, &formula->nodes[i], rooms[i], why))
            return LOCATED(why, "column %zu: ", formula->nodes[i].column);
    return true;
}
