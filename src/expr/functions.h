/* The functions that a formula may call, and the nodes that each call becomes. */
#ifndef SCCE_EXPR_FUNCTIONS_H
#define SCCE_EXPR_FUNCTIONS_H

#include "expr/parser.h"

enum { MOST_ARGUMENTS = 3 };

/* The arguments are the nodes from `first_node` on. */
typedef struct {
    const struct function *called;
    size_t column, first_node, given;
    size_t arguments[MOST_ARGUMENTS];
} call;

/* Bad input, with a suggestion, if there is no such function. */
bool function_find(parser *state, const char *name, call *started);
bool function_emit(parser *state, const call *made);

/* Emits a copy of the nodes from `first` to before `end`, which make up one operand. */
bool function_repeat(parser *state, size_t first, size_t end);

/* Turn the one argument into its lag, or its lead for periods below 0; and into its difference. */
bool function_lag(parser *state, const call *made, double periods);
bool function_difference(parser *state, const call *made);

#endif
