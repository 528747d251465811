#include "simulate/design.h"

static const char *const scope_words[] = {"", "unit", "period", "observation"};

static size_t first_variable_slot(const design *dgp) {
    return FIRST_PARAMETER_SLOT + dgp->parameter_count;
}

static scope slot_scope(const design *dgp, size_t slot) {
    if (slot >= first_variable_slot(dgp))
        return dgp->variables[slot - first_variable_slot(dgp)].varies;
    return slot == SLOT_I ? SCOPE_UNIT : slot == SLOT_T ? SCOPE_TIME : SCOPE_CONSTANT;
}

static bool check_draw(const node *draw, scope owner, scope first_argument, problem *why) {
    if (draw->draw >= DRAW_AR1 && owner == SCOPE_UNIT)
        return BAD_INPUT(why, "%s() runs over time, so a unit. variable cannot use it", draw->name);
    if (draw->draw == DRAW_DEPENDENT && owner != SCOPE_OBSERVATION)
        return BAD_INPUT(why, "dependent() links units, so a time. variable cannot use it");
    if (draw->draw == DRAW_DEPENDENT && first_argument != SCOPE_CONSTANT)
        return BAD_INPUT(why, "the argument of dependent() must be the same for all observations");
    if (draw->draw == DRAW_AR1 && first_argument & SCOPE_TIME)
        return BAD_INPUT(why, "the rho of ar1() may vary by unit, but not over time");
    return true;
}

static bool check_name(const design *dgp, size_t index, const node *name, problem *why) {
    const design_variable *owner = &dgp->variables[index];
    scope used = slot_scope(dgp, name->slot);
    if (name->slot >= first_variable_slot(dgp) + index)
        return BAD_INPUT(why, "'%s' is not defined yet; a formula may use only earlier names",
                         name->name);
    if (used & ~owner->varies)
        return BAD_INPUT(why, "'%s' varies by %s, but %s has one value for each %s", name->name,
                         scope_words[used], owner->name, scope_words[owner->varies]);
    return true;
}

static bool check_scopes(const design *dgp, size_t index, problem *why) {
    const design_variable *owner = &dgp->variables[index];
    unsigned char scopes[MOST_NODES] = {0};
    for (size_t i = 0; i < owner->formula.count; i++) {
        const node *at = &owner->formula.nodes[i];
        if ((at->kind == NODE_NAME && !check_name(dgp, index, at, why)) ||
            (at->kind == NODE_DRAW && !check_draw(at, owner->varies, scopes[at->operands[0]], why)))
            return LOCATED(why, "column %zu: ", at->column);
        scopes[i] = at->kind == NODE_NAME   ? slot_scope(dgp, at->slot)
                    : at->kind == NODE_DRAW ? owner->varies
                                            : SCOPE_CONSTANT;
        for (size_t k = 0; k < at->operand_count; k++)
            scopes[i] |= scopes[at->operands[k]];
    }
    return true;
}

bool design_bind(design *dgp, size_t *line, problem *why) {
    const char *names[FIRST_PARAMETER_SLOT + MOST_PARAMETERS + MOST_DESIGN_VARIABLES] = {
        [SLOT_I] = "i", [SLOT_T] = "t", [SLOT_UNITS] = "N", [SLOT_PERIODS] = "T"};
    size_t count = FIRST_PARAMETER_SLOT;
    for (size_t i = 0; i < dgp->parameter_count; i++)
        names[count++] = dgp->parameter_names[i];
    for (size_t i = 0; i < dgp->variable_count; i++)
        names[count++] = dgp->variables[i].name;
    for (size_t i = 0; i < dgp->variable_count; i++) {
        *line = dgp->variables[i].line;
        if (!expression_bind(&dgp->variables[i].formula, names, count, why) ||
            !check_scopes(dgp, i, why))
            return false;
        dgp->factor_count += dgp->variables[i].varies == SCOPE_TIME;
    }
    return true;
}

static hash hash_node(hash state, const design *dgp, const node *at) {
    bool named = at->kind == NODE_NAME;
    if (named && at->slot >= first_variable_slot(dgp))
        return hash_word(hash_text(state, "variable"), at->slot - first_variable_slot(dgp));
    if (named && at->slot < FIRST_PARAMETER_SLOT)
        return hash_word(hash_text(state, "index"), at->slot);
    if (named || at->kind == NODE_NUMBER)
        return hash_number(hash_text(state, "number"),
                           named ? dgp->parameters[at->slot - FIRST_PARAMETER_SLOT] : at->number);
    return hash_text(state, at->name);
}

hash design_identity(const design *dgp) {
    hash state = hash_word(hash_text((hash){0, 0}, "design"), dgp->regressors);
    for (size_t j = 0; j < dgp->regressors; j++)
        state = hash_number(state, dgp->beta[j]);
    for (size_t i = 0; i < dgp->variable_count; i++) {
        const design_variable *variable = &dgp->variables[i];
        state = hash_word(hash_word(state, variable->varies), variable->regressor);
        state = hash_word(state, variable->formula.count);
        for (size_t k = 0; k < variable->formula.count; k++)
            state = hash_node(state, dgp, &variable->formula.nodes[k]);
    }
    return state;
}
