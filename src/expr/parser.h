/* What the grammar and the functions share. */
#ifndef SCCE_EXPR_PARSER_H
#define SCCE_EXPR_PARSER_H

#include "expr/expression.h"

typedef struct {
    const char *at;
    size_t column, depth;
    expression *out;
    const column_names *columns; /* NULL outside a fit */
    arena *memory;
    problem *why;
    const char *source;
} parser;

#define REFUSE(state, column, ...)                                                                 \
    (problem_set((state)->why, EXIT_BAD_INPUT, __VA_ARGS__),                                       \
     LOCATED((state)->why, "column %zu: ", column))

static inline size_t last_node(const parser *state) {
    return state->out->count - 1;
}

static inline bool emit(parser *state, node added) {
    expression *out = state->out;
    if (out->count == MOST_NODES)
        return REFUSE(state, added.column, "a formula has at most %d terms and operations",
                      MOST_NODES);
    node *nodes = arena_grow(state->memory, out->nodes, out->count, sizeof *nodes);
    if (!nodes || (added.kind == NODE_NAME && !added.name))
        return NO_MEMORY(state->why);
    out->nodes = nodes;
    nodes[out->count++] = added;
    return true;
}

static inline node binary_node(operation op, const char *name, size_t a, size_t b, size_t column) {
    return (node){.kind = NODE_OPERATION,
                  .op = op,
                  .name = name,
                  .operand_count = 2,
                  .operands = {a, b},
                  .column = column};
}

#endif
