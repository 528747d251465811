#include "study/simulate/design.h"

#include <math.h>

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

double design_constant(const design *dgp, const expression *formula, size_t units, size_t periods) {
    double slots[FIRST_PARAMETER_SLOT + MOST_PARAMETERS] = {
        [SLOT_UNITS] = (double)units, [SLOT_PERIODS] = (double)periods};
    memcpy(slots + FIRST_PARAMETER_SLOT, dgp->parameters, sizeof dgp->parameters);
    return expression_value(formula, slots) + 0.0;
}

bool design_find_beta(design *dgp, problem *why) {
    for (size_t j = 0; dgp->beta_formulas && j < dgp->regressors; j++) {
        dgp->beta[j] = design_constant(dgp, &dgp->beta_formulas[j], 0, 0);
        if (!(fabs(dgp->beta[j]) < LARGEST_SLOPE))
            return BAD_INPUT(why, "beta: the slope of x%zu is %s", j + 1,
                             isnan(dgp->beta[j]) ? "not a number" : "too large");
    }
    return true;
}

size_t design_factor_count(const design *dgp) {
    size_t count = 0;
    for (size_t v = 0; v < dgp->variable_count; v++)
        count += design_is_factor(dgp, v);
    return count;
}

node *design_next_node(const design *dgp, node_walk *walk) {
    for (; walk->variable <= design_mask(dgp); walk->variable++, walk->next = 0) {
        const expression *formula = &dgp->variables[walk->variable].formula;
        if (walk->next < formula->count)
            return &formula->nodes[walk->next++];
    }
    return NULL;
}

bool design_uses_slot(const design *dgp, size_t slot) {
    node_walk walk = {0};
    for (const node *at; (at = design_next_node(dgp, &walk));)
        if (at->kind == NODE_NAME && at->slot == slot)
            return true;
    for (size_t k = 0; dgp->neighbours && k < dgp->neighbours->reach.count; k++)
        if (dgp->neighbours->reach.nodes[k].kind == NODE_NAME &&
            dgp->neighbours->reach.nodes[k].slot == slot)
            return true;
    return false;
}

static bool has_gap(const data_series *series, bool is_resampled, size_t units, size_t periods) {
    size_t rows = series->varies & SCOPE_UNIT ? series->units : 1,
           width = series->varies & SCOPE_TIME ? series->periods : 1;
    units = is_resampled ? rows : smaller(units, rows);
    periods = is_resampled && series->keys == SCOPE_TIME ? width : smaller(periods, width);
    for (size_t unit = 0; unit < units; unit++)
        for (size_t t = 0; t < periods; t++)
            if (isnan(series->values[unit * width + t]))
                return true;
    return false;
}

const data_series *design_gappy_data(const design *dgp, size_t units, size_t periods) {
    node_walk walk = {0};
    for (const node *at; dgp->data.count && (at = design_next_node(dgp, &walk));)
        if (at->kind == NODE_DATA &&
            has_gap(&dgp->data.all[at->slot], at->is_resampled, units, periods))
            return &dgp->data.all[at->slot];
    return NULL;
}
