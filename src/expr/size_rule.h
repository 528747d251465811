/* A whole number given as a formula in N and T: the knots of a spline, or a HAC window. */
#ifndef SCCE_EXPR_SIZE_RULE_H
#define SCCE_EXPR_SIZE_RULE_H

#include "expr/expression.h"

typedef struct {
    const char *label; /* the source without spaces */
    expression formula;
} size_rule;

bool size_rule_parse(size_rule *rule, arena *memory, const char *source, size_t first_column,
                     problem *why);

enum { RULE_UNITS, RULE_PERIODS };
bool size_rule_uses(const size_rule *rule, size_t which);

/* Bad input unless the value is a whole number from 0 to `most`. */
bool size_rule_value(const size_rule *rule, size_t units, size_t periods, size_t most,
                     size_t *value, problem *why);

#endif
