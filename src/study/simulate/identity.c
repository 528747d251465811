#include "study/simulate/identity.h"

static hash hash_formula(hash state, const design *dgp, const expression *formula);

static hash hash_neighbours(hash state, const design *dgp) {
    const neighbourhood *near = dgp->neighbours;
    const sparse_matrix *w = &near->listed;
    state = hash_formula(hash_word(state, near->layout), dgp, &near->reach);
    for (size_t i = 0; i < w->size; i++) {
        state = hash_word(state, w->starts[i + 1]);
        for (size_t e = w->starts[i]; e < w->starts[i + 1]; e++)
            state = hash_number(hash_word(state, w->columns[e]), w->entries[e]);
    }
    return state;
}

static hash hash_node(hash state, const design *dgp, const node *at) {
    bool named = at->kind == NODE_NAME;
    state = at->lag ? hash_word(hash_text(state, "lag"), at->lag) : state;
    state = at->is_fixed ? hash_text(state, "fixed") : state;
    state = at->is_resampled ? hash_word(hash_text(state, "resample"), at->site) : state;
    if (at->kind == NODE_DATA)
        return hash_join(hash_text(state, "data"), dgp->data.all[at->slot].content);
    if (node_needs_neighbours(at))
        state = hash_neighbours(state, dgp);
    if (named && at->slot >= design_slot(dgp, 0))
        return hash_word(hash_text(state, "variable"), at->slot - design_slot(dgp, 0));
    if (named && at->slot < FIRST_PARAMETER_SLOT)
        return hash_word(hash_text(state, "index"), at->slot);
    if (named || at->kind == NODE_NUMBER)
        return hash_number(hash_text(state, "number"),
                           named ? dgp->parameters[at->slot - FIRST_PARAMETER_SLOT] : at->number);
    return hash_text(state, at->name);
}

static hash hash_formula(hash state, const design *dgp, const expression *formula) {
    state = hash_word(state, formula->count);
    for (size_t k = 0; k < formula->count; k++)
        state = hash_node(state, dgp, &formula->nodes[k]);
    return state;
}

hash design_identity(const design *dgp) {
    hash state = hash_word(hash_text((hash){0, 0}, "design"), dgp->regressors);
    for (size_t j = 0; j < dgp->regressors; j++)
        state = hash_number(state, dgp->beta[j]);
    for (size_t i = 0; i < dgp->variable_count; i++) {
        const design_variable *variable = &dgp->variables[i];
        state = hash_word(hash_word(state, variable->varies), variable->regressor);
        state = hash_formula(state, dgp, &variable->formula);
    }
    return dgp->burn_in ? hash_word(hash_text(state, "burn_in"), dgp->burn_in) : state;
}

/* Without the values of parameters, data and neighbours. */
static hash hash_form(hash state, const design *dgp, const node *at) {
    if (at->kind == NODE_DATA || at->kind == NODE_CROSSING)
        return hash_text(state, at->kind == NODE_DATA ? "data" : at->name);
    bool is_parameter =
        at->kind == NODE_NAME && at->slot >= FIRST_PARAMETER_SLOT && at->slot < design_slot(dgp, 0);
    return is_parameter ? hash_text(state, "parameter") : hash_node(state, dgp, at);
}

static hash form_identity(const design *dgp) {
    hash state = hash_word(hash_text((hash){0, 0}, "common"), dgp->burn_in);
    for (size_t i = 0; i < dgp->variable_count; i++) {
        const design_variable *variable = &dgp->variables[i];
        state = hash_word(hash_word(hash_word(state, variable->varies), variable->regressor),
                          variable->formula.count);
        for (size_t k = 0; k < variable->formula.count; k++)
            state = hash_form(state, dgp, &variable->formula.nodes[k]);
    }
    return state;
}

static hash separate_key(uint64_t seed, const design *dgp, size_t units, size_t periods) {
    return hash_word(hash_word(hash_word(design_identity(dgp), seed), units), periods);
}

hash draw_key(uint64_t seed, const design *dgp, size_t units, size_t periods) {
    return dgp->has_common_draws ? hash_word(form_identity(dgp), seed)
                                 : separate_key(seed, dgp, units, periods);
}

hash panel_key(uint64_t seed, const design *dgp, size_t units, size_t periods) {
    hash state = separate_key(seed, dgp, units, periods);
    state = dgp->has_common_draws ? hash_join(state, form_identity(dgp)) : state;
    if (design_has_mask(dgp))
        state = hash_formula(hash_text(state, MASK_NAME), dgp,
                             &dgp->variables[design_mask(dgp)].formula);
    for (size_t v = 0; v < dgp->variable_count; v++)
        state = dgp->is_no_factor[v] ? hash_word(hash_text(state, "no factor"), v) : state;
    for (size_t k = 0; k < dgp->outside_count; k++)
        state = hash_word(hash_text(state, "outside"), dgp->outside[k]);
    return state;
}
