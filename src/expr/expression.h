/* The one formula language: knot rules, designs, and the variables of a fit. */
#ifndef SCCE_EXPR_EXPRESSION_H
#define SCCE_EXPR_EXPRESSION_H

#include "base/text.h"
#include "kernels/operation.h"

enum { LONGEST_FORMULA = 4000, DEEPEST_NESTING = 64, MOST_NODES = 1000, LONGEST_LAG = 1000 };

typedef enum {
    DRAW_NORMAL,
    DRAW_UNIFORM,
    DRAW_STUDENT_T,
    DRAW_CHI_SQUARED,
    DRAW_BERNOULLI,
    DRAW_GAMMA,
    DRAW_AR1, /* the first that runs over time */
    DRAW_RANDOM_WALK,
    DRAW_DEPENDENT
} distribution;

/* What a design computes from several units at once. */
typedef enum { CROSS_MEAN, CROSS_GROUP_MEAN, CROSS_BY, CROSS_SPATIAL, CROSS_SAR } crossing;

/* Only a fit has text, which is in `name`. Only a design crosses units, and turns names into data.
 */
typedef enum {
    NODE_NUMBER,
    NODE_NAME,
    NODE_OPERATION,
    NODE_DRAW,
    NODE_TEXT,
    NODE_CROSSING,
    NODE_DATA
} node_kind;

/* Which level of a factor gets no dummy. By default the first, if other terms stand for it. */
typedef enum { BASE_USUAL, BASE_NONE, BASE_FIRST, BASE_LAST, BASE_NAMED } base_rule;

/* In a fit, factor(v) or i.v. Its nodes are those of `v == level`, where the level is a number
 * that is set for each dummy. */
typedef struct {
    base_rule base;
    const char *base_name, *operand;
    size_t start, end; /* its bytes in the source */
} factor_call;

typedef struct {
    node_kind kind;
    operation op;
    double (*scalar)(double); /* in a fit, a function that no kernel has; `op` is one like it */
    distribution draw;
    crossing across; /* its first operand is what it combines; a second is the groups or rho */
    double number;
    const char *name;  /* as typed, or the fixed spelling of an operation, a draw or bare pi */
    size_t slot;       /* of a name, once bound */
    bool is_parameter; /* a name that was written param.NAME */
    size_t lag;        /* of a name: the lag of a formula is the formula in the lags of its names */
    size_t lead;       /* likewise, in a fit; one of the two is 0 */
    bool is_fixed;     /* a draw that is the same in every replication */
    bool is_resampled; /* a name inside resample() */
    size_t operand_count, operands[2];
    size_t column;
    const factor_call *factor; /* of the number that is a level */

    /* In a bound design: the node's scope, and the number that keys a draw or a resample. */
    unsigned char varies;
    size_t site;
} node;

static inline double node_apply(const node *at, double a, double b) {
    return at->scalar ? at->scalar(a) : operation_apply(at->op, a, b);
}

static inline bool node_needs_neighbours(const node *at) {
    return at->kind == NODE_CROSSING && (at->across == CROSS_SPATIAL || at->across == CROSS_SAR);
}

/* Operands come before what uses them, and the last node is the result. Only the condition of an
 * if() is used twice. */
typedef struct {
    node *nodes;
    size_t count;
} expression;

/* Messages start "column 7: ", counting the source's first character as `first_column`. Names with
 * spaces or signs go in backticks. */
bool expression_parse(expression *out, arena *memory, const char *source, size_t first_column,
                      problem *why);

/* The columns of a table. A name such as L2.x, D.x or i.x that is none of them has Stata's meaning.
 */
typedef struct {
    const char *const *names;
    size_t count;
} column_names;

bool expression_parse_columns(expression *out, arena *memory, const char *source,
                              column_names columns, problem *why);

/* Sets each name's slot to its index in `names`. An exact match wins, then a single match in
 * another letter case, then the constant pi. */
bool expression_bind(expression *formula, const char *const *names, size_t count, problem *why);

/* Bad input if the formula draws random numbers. */
bool expression_refuse_draws(const expression *formula, problem *why);

/* The same if it has a draw or a lag, in a place that has neither units nor periods. */
bool expression_require_constant(const expression *formula, problem *why);

/* The value of a bound formula without draws; `values` is indexed by slot. */
double expression_value(const expression *formula, const double *values);

/* The same, and the value of every node. */
double expression_values(const expression *formula, const double *values, double *results);

#endif
