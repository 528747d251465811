#include "study/simulate/slice.h"

static void mark_nodes(const design *dgp, formula_part part, bool through_stages, bool *marked) {
    const node *nodes = dgp->variables[part.variable].formula.nodes;
    memset(marked, 0, part.node * sizeof *marked);
    marked[part.node] = true;
    for (size_t i = part.node + 1; i-- > 0;)
        for (size_t k = 0; marked[i] && k < nodes[i].operand_count; k++)
            marked[nodes[i].operands[k]] |= through_stages || nodes[i].kind != NODE_CROSSING;
}

void slice_mark_nodes(const design *dgp, formula_part part, bool *marked) {
    mark_nodes(dgp, part, false, marked);
}

static void add_part(design_slice *slice, const design *dgp, formula_part part,
                     bool through_stages);

static void add_variable(design_slice *slice, const design *dgp, size_t variable,
                         bool through_stages) {
    if (slice->has[variable] || (!dgp->variables[variable].varies && !through_stages))
        return;
    slice->has[variable] = true;
    if (variable != dgp->variable_count)
        add_part(slice, dgp, whole_formula(dgp, variable), through_stages);
    for (size_t v = 0; variable == dgp->variable_count && v < variable; v++)
        if (dgp->variables[v].regressor || v + 1 == variable)
            add_variable(slice, dgp, v, through_stages);
}

static void add_part(design_slice *slice, const design *dgp, formula_part part,
                     bool through_stages) {
    bool marked[MOST_NODES];
    mark_nodes(dgp, part, through_stages, marked);
    for (size_t i = 0; i <= part.node; i++) {
        const node *at = &dgp->variables[part.variable].formula.nodes[i];
        if (!marked[i] || at->kind != NODE_NAME || at->slot < design_slot(dgp, 0))
            continue;
        size_t used = at->slot - design_slot(dgp, 0);
        slice->longest_lag[used] = larger(slice->longest_lag[used], at->lag);
        add_variable(slice, dgp, used, through_stages);
    }
}

design_slice slice_of_part(const design *dgp, formula_part part) {
    design_slice slice = {0};
    add_part(&slice, dgp, part, false);
    return slice;
}

design_slice slice_of_panel(const design *dgp) {
    design_slice slice = {0};
    for (size_t v = 0; v <= dgp->variable_count; v++) {
        slice.has[v] = true;
        slice.longest_lag[v] = dgp->variables[v].longest_lag;
    }
    return slice;
}

bool slice_reaches(const design *dgp, formula_part part, size_t variable) {
    design_slice slice = {0};
    add_part(&slice, dgp, part, true);
    return slice.has[variable];
}

scope slice_chance(const design *dgp, size_t variable) {
    design_slice slice = {0};
    node_walk walk = {0};
    scope found = SCOPE_CONSTANT;
    add_variable(&slice, dgp, variable, true);
    for (const node *at; (at = design_next_node(dgp, &walk));)
        if (slice.has[walk.variable] && (at->kind == NODE_DRAW || at->kind == NODE_DATA))
            found = at->varies == SCOPE_OBSERVATION || found == SCOPE_OBSERVATION
                        ? SCOPE_OBSERVATION
                        : found | (at->varies & SCOPE_UNIT);
    return found;
}
