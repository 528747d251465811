/* The elementwise operations of formulas, and their plain scalar meaning. */
#ifndef SCCE_KERNELS_OPERATION_H
#define SCCE_KERNELS_OPERATION_H

typedef enum {
    OP_NEGATE,
    OP_EXP,
    OP_LOG,
    OP_SQRT,
    OP_ABS,
    OP_SIN,
    OP_COS,
    OP_TANH,
    OP_FLOOR,
    OP_ADD, /* the first with two operands */
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_POWER,
    OP_MIN,
    OP_MAX,
    OP_LESS,
    OP_LESS_EQUAL,
    OP_GREATER,
    OP_GREATER_EQUAL,
    OP_EQUAL,
    OP_NOT_EQUAL,
    OP_COUNT
} operation;

/* Comparisons give 1 or 0. NaN passes through every operation, so no bad value hides. */
double operation_apply(operation op, double a, double b);

#endif
