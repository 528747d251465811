#include "fit/sample/bad_value.h"

#include "fit/doubts/advice.h"

#include <math.h>
#include <string.h>

/* The first operation on the way to the result that made finite numbers into another kind. */
static const node *find_cause(const expression *formula, const double *results) {
    for (const node *at = &formula->nodes[formula->count - 1];;) {
        size_t k = 0;
        while (k < at->operand_count && isfinite(results[at->operands[k]]))
            k++;
        if (k == at->operand_count)
            return at;
        at = &formula->nodes[at->operands[k]];
    }
}

int bad_value_explain(const variable *bound, problem *why) {
    double results[MOST_NODES];
    double value = expression_values(&bound->formula, bound->values, results);
    const node *at = find_cause(&bound->formula, results);
    double first = results[at->operands[0]], own = results[at - bound->formula.nodes];
    if (isfinite(value) || at->kind != NODE_OPERATION)
        problem_set(why, EXIT_BAD_INPUT, "%.200s is %g, beyond the limit of %g; rescale it",
                    bound->name, value, LARGEST_VARIABLE);
    else if (at->op == OP_LOG)
        problem_set(why, EXIT_BAD_INPUT, "%.200s takes the log of %.10g, which is not positive",
                    bound->name, first);
    else if (at->op == OP_SQRT || (at->op == OP_POWER && isnan(own)))
        problem_set(why, EXIT_BAD_INPUT, "%.200s takes a root of %.10g, which is negative",
                    bound->name, first);
    else if (at->op == OP_DIVIDE && results[at->operands[1]] == 0)
        problem_set(why, EXIT_BAD_INPUT, "%.200s divides by zero", bound->name);
    else
        problem_set(why, EXIT_BAD_INPUT, "%.200s overflows in '%s'", bound->name, at->name);
    while (at > bound->formula.nodes && at->kind != NODE_NAME)
        at--;
    return (int)at->lag - (int)at->lead;
}

/* Appends what stands in the brackets of a call, unless that has a lag. */
static bool quote_argument(const variable *bound, const node *call, text *out) {
    const node *first = call;
    while (first->operand_count)
        first = &bound->formula.nodes[first->operands[0]];
    for (; first < call; first++)
        if (first->lag || first->lead || first->kind == NODE_TEXT)
            return false;
    const char *at = bound->name;
    for (size_t column = 1; column < call->column && *at; column++)
        text_next(&at);
    at += strcspn(at, "(");
    size_t length = 1;
    bool quoted = false;
    for (int depth = 1; *at && at[length] && depth; length++) {
        quoted ^= at[length] == '`';
        depth += quoted ? 0 : (at[length] == '(') - (at[length] == ')');
    }
    if (length > 2)
        text_add(out, at + 1, length - 2);
    return length > 2;
}

void bad_value_advise(const variable *bound, problem *why) {
    double results[MOST_NODES];
    expression_values(&bound->formula, bound->values, results);
    const node *at = find_cause(&bound->formula, results);
    bool divides = at->op == OP_DIVIDE && results[at->operands[1]] == 0;
    if (at->kind != NODE_OPERATION || isfinite(results[at - bound->formula.nodes]) ||
        (!divides && at->op != OP_LOG && at->op != OP_SQRT))
        return;
    const node *operand = &bound->formula.nodes[at->operands[divides]];
    text condition = {0};
    if (operand->kind == NODE_NAME)
        advice_column(&condition, bound->inputs[operand->slot].column->name);
    else if (divides || !quote_argument(bound, at, &condition))
        return;
    arena scratch = {0};
    text_put(&condition, divides ? " != 0" : at->op == OP_LOG ? " > 0" : " >= 0");
    problem_append(why, "; %.300s leaves out such rows",
                   advice_flag(&scratch, "--where", &condition));
    arena_free(&scratch);
}
