/* Names and the plain scalar meaning of a formula. */
#include "expr/expression.h"

#include <math.h>
#include <string.h>

static bool bind_name(node *name, const char *const *names, size_t count, problem *why) {
    enum { MOST_LISTED = 20 };
    size_t alike = 0;
    for (size_t i = 0; i < count; i++) {
        if (!text_same(name->name, names[i]))
            continue;
        name->slot = i;
        if (!strcmp(name->name, names[i]))
            return true;
        alike++;
    }
    if (alike == 1)
        return true;
    if (alike)
        return BAD_INPUT(why, "'%.80s' matches several names; use the exact letter case",
                         name->name);
    if (text_same(name->name, "pi")) {
        *name = (node){.kind = NODE_NUMBER, .number = M_PI, .name = "pi", .column = name->column};
        return true;
    }
    suggestion near = {.typed = name->name};
    for (size_t i = 0; i < count; i++)
        suggestion_offer(&near, names[i]);
    problem_set(why, EXIT_BAD_INPUT, "unknown name '%.80s'", name->name);
    suggestion_append(&near, why);
    for (size_t i = 0; !near.nearest && i < smaller(count, MOST_LISTED); i++)
        problem_append(why, "%s%.30s", i ? ", " : "; the names here are ", names[i]);
    if (!near.nearest && count > MOST_LISTED)
        problem_append(why, " and %zu more", count - MOST_LISTED);
    return false;
}

bool expression_bind(expression *formula, const char *const *names, size_t count, problem *why) {
    for (node *at = formula->nodes; at < formula->nodes + formula->count; at++)
        if (at->kind == NODE_NAME && !bind_name(at, names, count, why))
            return LOCATED(why, "column %zu: ", at->column);
    return true;
}

bool expression_refuse_draws(const expression *formula, problem *why) {
    for (const node *at = formula->nodes; at < formula->nodes + formula->count; at++)
        if (at->kind == NODE_DRAW)
            return BAD_INPUT(why, "column %zu: %s() draws random numbers, which only a design may",
                             at->column, at->name);
    return true;
}

bool expression_require_constant(const expression *formula, problem *why) {
    for (const node *at = formula->nodes; at < formula->nodes + formula->count; at++) {
        if (at->lag)
            return BAD_INPUT(why, "column %zu: '%.80s' is a single number, so it has no lag",
                             at->column, at->name);
        if (at->kind == NODE_CROSSING || at->is_resampled)
            return BAD_INPUT(why, "column %zu: %s() needs units, and this is a single number",
                             at->column, at->is_resampled ? "resample" : at->name);
    }
    return expression_refuse_draws(formula, why);
}

double expression_values(const expression *formula, const double *values, double *results) {
    double last = NAN;
    for (size_t i = 0; i < formula->count; i++) {
        const node *at = &formula->nodes[i];
        if (at->kind == NODE_OPERATION)
            last = node_apply(at, results[at->operands[0]],
                              results[at->operands[at->operand_count - 1]]);
        else
            last = at->kind == NODE_NUMBER ? at->number : values[at->slot];
        results[i] = last;
    }
    return last;
}

double expression_value(const expression *formula, const double *values) {
    double results[MOST_NODES];
    return expression_values(formula, values, results);
}
