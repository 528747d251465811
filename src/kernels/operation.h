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
    OP_SIGN,
    OP_NOT,
    OP_ADD, /* the first with two operands */
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_POWER,
    OP_MIN,
    OP_MAX,
    OP_AND,
    OP_OR,
    OP_WHEN,   /* b if a is true, and otherwise 0 */
    OP_UNLESS, /* the reverse */
    OP_LESS,   /* the first comparison */
    OP_LESS_EQUAL,
    OP_GREATER,
    OP_GREATER_EQUAL,
    OP_EQUAL,
    OP_NOT_EQUAL,
    OP_COUNT
} operation;

/* Comparisons give 1 or 0, and whatever is not 0 is true. NaN passes through every operation, so no
 * bad value hides, but for that of a branch which is not taken. */
double operation_apply(operation op, double a, double b);

#endif
