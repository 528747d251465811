#include "expr/size_rule.h"

#include <math.h>

bool size_rule_parse(size_rule *rule, arena *memory, const char *source, size_t first_column,
                     problem *why) {
    static const char *const names[] = {"N", "T"};
    rule->label = text_without_spaces(memory, source);
    if (!rule->label)
        return NO_MEMORY(why);
    return expression_parse(&rule->formula, memory, source, first_column, why) &&
           expression_bind(&rule->formula, names, COUNT_OF(names), why) &&
           expression_require_constant(&rule->formula, why);
}

bool size_rule_uses(const size_rule *rule, size_t which) {
    for (size_t i = 0; i < rule->formula.count; i++)
        if (rule->formula.nodes[i].kind == NODE_NAME && rule->formula.nodes[i].slot == which)
            return true;
    return false;
}

bool size_rule_value(const size_rule *rule, size_t units, size_t periods, size_t most,
                     size_t *value, problem *why) {
    double result = expression_value(&rule->formula, (double[]){(double)units, (double)periods});
    bool in_range = result >= 0 && result <= (double)most;
    if (in_range && result == floor(result)) {
        *value = (size_t)result;
        return true;
    }
    return BAD_INPUT(why, "%.200s gives %g at N = %zu, T = %zu, not a whole number from 0 to %zu%s",
                     rule->label, result, units, periods, most,
                     in_range ? "; wrap it in floor()" : "");
}
