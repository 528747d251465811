#include "study/simulate/design.h"

#include <math.h>

static const char *const scope_words[] = {"", "unit", "period", "observation"};

static scope slot_scope(const design *dgp, size_t slot) {
    if (slot >= design_slot(dgp, 0))
        return dgp->variables[slot - design_slot(dgp, 0)].varies;
    return slot == SLOT_I ? SCOPE_UNIT : slot == SLOT_T ? SCOPE_TIME : SCOPE_CONSTANT;
}

static bool check_draw(const node *draw, scope owner, scope first_argument, problem *why) {
    bool runs_over_time =
        draw->draw == DRAW_AR1 || draw->draw == DRAW_RANDOM_WALK || draw->draw == DRAW_DEPENDENT;
    if (runs_over_time && owner == SCOPE_UNIT)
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
    if (name->is_parameter &&
        (name->slot < FIRST_PARAMETER_SLOT || name->slot >= design_slot(dgp, 0)))
        return BAD_INPUT(why, "'%s' is not a parameter", name->name);
    if (name->lag && name->slot == SLOT_T)
        return BAD_INPUT(why, "t has no lag; write t - %zu", name->lag);
    if (name->lag && !(used & SCOPE_TIME))
        return BAD_INPUT(why, "'%s' does not vary over time, so it has no lag", name->name);
    if (!name->lag && name->slot >= design_slot(dgp, index))
        return BAD_INPUT(why, "'%s' is not defined yet; a formula may use only earlier names%s",
                         name->name, used & SCOPE_TIME ? ", and lags" : "");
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

/* Takes the prefix off param.NAME, and explains the two names that are missed most. */
static bool prepare_name(node *name, const char *const *names, size_t count, problem *why) {
    bool prefixed = text_starts(name->name, PARAMETER_PREFIX), known = false, bare_known = false;
    const char *bare = name->name + (prefixed ? strlen(PARAMETER_PREFIX) : 0);
    for (size_t i = 0; i < count; i++) {
        known |= text_same(name->name, names[i]);
        bare_known |= text_same(bare, names[i]);
    }
    if (known)
        return true;
    if (text_same(name->name, "y"))
        return BAD_INPUT(why,
                         "y is x'beta + u, which comes last, so a formula can use only its lag(y)");
    if (prefixed && !bare_known)
        return BAD_INPUT(why, "the design has no %.80s", name->name);
    name->name = bare;
    name->is_parameter = prefixed;
    return true;
}

/* y is the last of the names, and is known only in a lag. So elsewhere y can still mean Y. */
static bool bind_formula(expression *formula, const char *const *names, size_t count,
                         problem *why) {
    for (node *at = formula->nodes; at < formula->nodes + formula->count; at++) {
        size_t known = count - !at->lag;
        if (at->kind == NODE_NAME && !prepare_name(at, names, known, why))
            return LOCATED(why, "column %zu: ", at->column);
        if (!expression_bind(&(expression){at, 1}, names, known, why))
            return false;
    }
    return true;
}

static void note_lags(design *dgp, const expression *formula) {
    for (const node *at = formula->nodes; at < formula->nodes + formula->count; at++)
        if (at->lag) {
            design_variable *lagged = &dgp->variables[at->slot - design_slot(dgp, 0)];
            lagged->longest_lag = larger(lagged->longest_lag, at->lag);
            dgp->has_lags = true;
        }
}

static bool check_slope(const design *dgp, const expression *formula, problem *why) {
    for (const node *at = formula->nodes; at < formula->nodes + formula->count; at++)
        if (at->kind == NODE_DRAW || (at->kind == NODE_NAME && (at->slot < FIRST_PARAMETER_SLOT ||
                                                                at->slot >= design_slot(dgp, 0))))
            return BAD_INPUT(why,
                             "column %zu: beta may use only numbers and parameters, not '%s'; "
                             "slopes that vary belong in u",
                             at->column, at->name);
    return expression_require_constant(formula, why);
}

const char *design_slot_name(const design *dgp, size_t slot) {
    static const char *const fixed[] = {
        [SLOT_I] = "i", [SLOT_T] = "t", [SLOT_UNITS] = "N", [SLOT_PERIODS] = "T"};
    return slot < FIRST_PARAMETER_SLOT  ? fixed[slot]
           : slot < design_slot(dgp, 0) ? dgp->parameter_names[slot - FIRST_PARAMETER_SLOT]
                                        : design_slot_variable(dgp, slot)->name;
}

const design_variable *design_slot_variable(const design *dgp, size_t slot) {
    return slot < design_slot(dgp, 0) ? NULL : &dgp->variables[slot - design_slot(dgp, 0)];
}

bool design_find_variable(const design *dgp, const char *name, size_t *variable, problem *why) {
    for (int exact = 1; exact >= 0; exact--)
        for (*variable = 0; *variable <= dgp->variable_count; ++*variable)
            if (exact ? !strcmp(name, dgp->variables[*variable].name)
                      : text_same(name, dgp->variables[*variable].name))
                return true;
    problem_set(why, EXIT_BAD_INPUT, "'%.80s' is not among the variables of %.80s:", name,
                dgp->name);
    for (size_t v = 0; v <= dgp->variable_count; v++)
        problem_append(why, "%s %.30s", v ? "," : "", dgp->variables[v].name);
    return false;
}

bool design_bind(design *dgp, size_t *line, problem *why) {
    const char *names[MOST_SLOTS] = {0};
    size_t count = design_slot(dgp, dgp->variable_count) + 1;
    dgp->variables[dgp->variable_count] =
        (design_variable){.name = "y", .varies = SCOPE_OBSERVATION};
    for (size_t slot = 0; slot < count; slot++)
        names[slot] = design_slot_name(dgp, slot);
    *line = dgp->beta_line;
    for (size_t j = 0; dgp->beta_formulas && j < dgp->regressors; j++)
        if (!bind_formula(&dgp->beta_formulas[j], names, count, why) ||
            !check_slope(dgp, &dgp->beta_formulas[j], why))
            return false;
    for (size_t i = 0; i < dgp->variable_count; i++) {
        *line = dgp->variables[i].line;
        if (!bind_formula(&dgp->variables[i].formula, names, count, why) ||
            !check_scopes(dgp, i, why))
            return false;
        note_lags(dgp, &dgp->variables[i].formula);
        dgp->factor_count += dgp->variables[i].varies == SCOPE_TIME;
    }
    return true;
}

bool design_find_beta(design *dgp, problem *why) {
    double slots[FIRST_PARAMETER_SLOT + MOST_PARAMETERS] = {0};
    memcpy(slots + FIRST_PARAMETER_SLOT, dgp->parameters, sizeof dgp->parameters);
    for (size_t j = 0; dgp->beta_formulas && j < dgp->regressors; j++) {
        dgp->beta[j] = expression_value(&dgp->beta_formulas[j], slots) + 0.0;
        if (!(fabs(dgp->beta[j]) < LARGEST_SLOPE))
            return BAD_INPUT(why, "beta: the slope of x%zu is %s", j + 1,
                             isnan(dgp->beta[j]) ? "not a number" : "too large");
    }
    return true;
}

static hash hash_node(hash state, const design *dgp, const node *at) {
    bool named = at->kind == NODE_NAME;
    state = at->lag ? hash_word(hash_text(state, "lag"), at->lag) : state;
    state = at->is_fixed ? hash_text(state, "fixed") : state;
    if (named && at->slot >= design_slot(dgp, 0))
        return hash_word(hash_text(state, "variable"), at->slot - design_slot(dgp, 0));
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
    return dgp->burn_in ? hash_word(hash_text(state, "burn_in"), dgp->burn_in) : state;
}
