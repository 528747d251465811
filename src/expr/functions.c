#include "expr/functions.h"

#include <math.h>
#include <string.h>

typedef struct function {
    const char *name, *usage;
    size_t arguments;
    bool (*emit)(parser *state, const call *made);
    int code;
} function;

static bool emit_simple(parser *state, const call *made, node added) {
    added.name = made->called->name;
    added.column = made->column;
    added.operand_count = made->given;
    for (size_t k = 0; k < made->given; k++)
        added.operands[k] = made->arguments[k];
    return emit(state, added);
}

static bool emit_operation(parser *state, const call *made) {
    return emit_simple(state, made,
                       (node){.kind = NODE_OPERATION, .op = (operation)made->called->code});
}

enum { SCALAR_LOG10, SCALAR_LOG2, SCALAR_ASINH };

static bool emit_scalar(parser *state, const call *made) {
    static double (*const scalars[])(double) = {log10, log2, asinh};
    int which = made->called->code;
    return emit_simple(state, made,
                       (node){.kind = NODE_OPERATION,
                              .op = which == SCALAR_ASINH ? OP_TANH : OP_LOG,
                              .scalar = scalars[which]});
}

static bool emit_draw(parser *state, const call *made) {
    return emit_simple(state, made,
                       (node){.kind = NODE_DRAW, .draw = (distribution)made->called->code});
}

static bool emit_crossing(parser *state, const call *made) {
    call ordered = *made;
    if (made->called->code == CROSS_BY) {
        ordered.arguments[0] = made->arguments[1];
        ordered.arguments[1] = made->arguments[0];
    }
    return emit_simple(state, &ordered,
                       (node){.kind = NODE_CROSSING, .across = (crossing)made->called->code});
}

static bool emit_resample(parser *state, const call *made) {
    size_t columns = 0;
    for (node *at = state->out->nodes + made->first_node;
         at <= state->out->nodes + last_node(state); at++) {
        at->is_resampled = at->kind == NODE_NAME;
        columns += at->is_resampled && strchr(at->name, '.');
        if (at->kind == NODE_DRAW || at->kind == NODE_CROSSING)
            return REFUSE(state, at->column, "resample() takes columns of data, not %s()",
                          at->name);
    }
    return columns || REFUSE(state, made->column,
                             "resample() takes a column of a [data NAME] section, as in "
                             "resample(NAME.column)");
}

static bool emit_pi(parser *state, const call *made) {
    return emit(state, (node){.kind = NODE_NUMBER, .number = M_PI, .column = made->column});
}

/* A sum of two branches, of which one is 0, so that no kernel needs three operands. */
static bool emit_if(parser *state, const call *made) {
    const size_t *given = made->arguments, next = state->out->count;
    return emit(state, binary_node(OP_WHEN, "if", given[0], given[1], made->column)) &&
           emit(state, binary_node(OP_UNLESS, "else", given[0], given[2], made->column)) &&
           emit(state, binary_node(OP_ADD, "+", next, next + 1, made->column));
}

static bool emit_fixed(parser *state, const call *made) {
    size_t draws = 0;
    for (size_t i = made->first_node; i < state->out->count; i++) {
        node *at = &state->out->nodes[i];
        at->is_fixed = at->kind == NODE_DRAW || at->is_resampled;
        draws += at->is_fixed;
    }
    return draws || REFUSE(state, made->column,
                           "fixed() holds the draws that are written inside it, and there are "
                           "none; write it around the draw, as in fixed(normal(0, 1))");
}

bool function_lag(parser *state, const call *made, double periods) {
    const char *shift = periods < 0 ? "lead" : "lag";
    size_t names = 0;
    for (size_t i = made->first_node; i < state->out->count; i++) {
        node *at = &state->out->nodes[i];
        if (at->kind == NODE_DRAW)
            return REFUSE(state, at->column,
                          "only what has a name has a past; give the %s() a name of its own",
                          at->name);
        if (at->kind != NODE_NAME)
            continue;
        double back = (double)at->lag - (double)at->lead + periods;
        if (fabs(back) > LONGEST_LAG)
            return REFUSE(state, made->column, "a %s is at most %d periods", shift, LONGEST_LAG);
        at->lag = (size_t)fmax(back, 0);
        at->lead = (size_t)fmax(-back, 0);
        names++;
    }
    return names ||
           REFUSE(state, made->column, "a number has no %s; the variable comes first", shift);
}

enum { BACK = 1, AHEAD = -1 };

static bool emit_lag(parser *state, const call *made) {
    const function *shift = made->called;
    if (made->given == 1)
        return function_lag(state, made, shift->code);
    const node *order = &state->out->nodes[made->arguments[1]];
    if (order->kind != NODE_NUMBER || order->number != floor(order->number))
        return REFUSE(state, order->column,
                      "the k of %s(x, k) is a whole number of periods %s, such as 2%s", shift->name,
                      shift->code == BACK ? "back" : "ahead",
                      state->columns && shift->code == BACK ? "; lead(x, k) looks ahead" : "");
    state->out->count--;
    return function_lag(state, made, shift->code * order->number);
}

bool function_repeat(parser *state, size_t first, size_t end) {
    size_t shift = state->out->count - first;
    for (size_t i = first; i < end; i++) {
        node twin = state->out->nodes[i];
        for (size_t k = 0; k < twin.operand_count; k++)
            twin.operands[k] += shift;
        if (!emit(state, twin))
            return false;
    }
    return true;
}

bool function_difference(parser *state, const call *made) {
    call copy = {.column = made->column, .first_node = state->out->count};
    return function_repeat(state, made->first_node, copy.first_node) &&
           function_lag(state, &copy, 1) &&
           emit(state,
                binary_node(OP_SUBTRACT, "-", copy.first_node - 1, last_node(state), made->column));
}

/* The names key the random streams, so they stay as they are. */
static const function functions[] = {
    {"exp", "x", 1, emit_operation, OP_EXP},
    {"log", "x", 1, emit_operation, OP_LOG},
    {"log10", "x", 1, emit_scalar, SCALAR_LOG10},
    {"log2", "x", 1, emit_scalar, SCALAR_LOG2},
    {"asinh", "x", 1, emit_scalar, SCALAR_ASINH},
    {"sqrt", "x", 1, emit_operation, OP_SQRT},
    {"abs", "x", 1, emit_operation, OP_ABS},
    {"sign", "x", 1, emit_operation, OP_SIGN},
    {"sin", "x", 1, emit_operation, OP_SIN},
    {"cos", "x", 1, emit_operation, OP_COS},
    {"tanh", "x", 1, emit_operation, OP_TANH},
    {"floor", "x", 1, emit_operation, OP_FLOOR},
    {"min", "a, b", 2, emit_operation, OP_MIN},
    {"max", "a, b", 2, emit_operation, OP_MAX},
    {"if", "condition, a, b", 3, emit_if, 0},
    {"lag", "x, k", 2, emit_lag, BACK},
    {"lead", "x, k", 2, emit_lag, AHEAD},
    {"diff", "x", 1, function_difference, 0},
    {"pi", "", 0, emit_pi, 0},
    {"normal", "mean, sd", 2, emit_draw, DRAW_NORMAL},
    {"uniform", "low, high", 2, emit_draw, DRAW_UNIFORM},
    {"student_t", "degrees", 1, emit_draw, DRAW_STUDENT_T},
    {"chi_squared", "degrees", 1, emit_draw, DRAW_CHI_SQUARED},
    {"gamma", "shape, scale", 2, emit_draw, DRAW_GAMMA},
    {"bernoulli", "probability", 1, emit_draw, DRAW_BERNOULLI},
    {"ar1", "rho, sd", 2, emit_draw, DRAW_AR1},
    {"random_walk", "sd", 1, emit_draw, DRAW_RANDOM_WALK},
    {"dependent", "pi", 1, emit_draw, DRAW_DEPENDENT},
    {"fixed", "draw", 1, emit_fixed, 0},
    {"mean", "v", 1, emit_crossing, CROSS_MEAN},
    {"group_mean", "v, group", 2, emit_crossing, CROSS_GROUP_MEAN},
    {"by", "group, draw", 2, emit_crossing, CROSS_BY},
    {"spatial", "v", 1, emit_crossing, CROSS_SPATIAL},
    {"sar", "v, rho", 2, emit_crossing, CROSS_SAR},
    {"resample", "NAME.column", 1, emit_resample, 0},
};

static bool is_draw(const function *known) {
    return known->emit == emit_draw || known->emit == emit_fixed;
}

/* A fit has no draws. A design has no future, and only what the kernels compute. */
static bool is_offered(const parser *state, const function *known) {
    return state->columns
               ? !is_draw(known) && known->emit != emit_crossing && known->emit != emit_resample
               : known->emit != emit_scalar && (known->emit != emit_lag || known->code == BACK);
}

bool function_find(parser *state, const char *name, call *started) {
    suggestion near = {.typed = name};
    for (const function *known = functions; known < functions + COUNT_OF(functions); known++) {
        if (is_offered(state, known))
            suggestion_offer(&near, known->name);
        started->called = known;

        /* A draw in a fit is refused later, by name. */
        if (text_same(text_same(name, "ln") ? "log" : name, known->name) &&
            (is_draw(known) || is_offered(state, known)))
            return true;
    }
    problem_set(state->why, EXIT_BAD_INPUT, "column %zu: unknown function '%.80s'", started->column,
                name);
    if (text_same(name, "ifelse") || text_same(name, "cond"))
        near.nearest = "if";
    if (state->columns && (text_same(name, "arcsinh") || text_same(name, "ihs")))
        near.nearest = "asinh";
    suggestion_append(&near, state->why);
    for (size_t i = 0; !near.nearest && i < COUNT_OF(functions); i++)
        if (is_offered(state, &functions[i]))
            problem_append(state->why, "%s%s", i ? ", " : "; the functions are ",
                           functions[i].name);
    return false;
}

bool function_emit(parser *state, const call *made) {
    const function *known = made->called;
    if (made->given == known->arguments || (known->emit == emit_lag && made->given == 1))
        return known->emit(state, made);
    return REFUSE(state, made->column, "%s(%s) takes %zu argument%s, not %zu", known->name,
                  known->usage, known->arguments, plural(known->arguments), made->given);
}
