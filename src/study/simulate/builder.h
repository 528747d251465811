/* Arithmetic that emits steps, each in the narrowest scope that it can.
 *
 * A value that varies by observation is kept as a sum of unit-times-factor terms for as long as
 * possible, because one kernel call evaluates such a sum. Running out of memory shows in the arena.
 */
#ifndef SCCE_SIMULATE_BUILDER_H
#define SCCE_SIMULATE_BUILDER_H

#include "study/simulate/program.h"

typedef struct {
    double scale;
    value unit, factor; /* each may be the constant 1 */
} sum_term;

/* A plain value if `count` is 0. */
typedef struct {
    value plain;
    sum_term *terms;
    size_t count;
} sum;

/* It is open while a variable has been lagged but not yet defined. */
typedef struct {
    size_t closed, awaited;
    step_list inside, after;
} open_loop;

typedef struct {
    program *out;
    arena *memory;
    double **temporaries;
    size_t temporary_count, temporaries_used;
    open_loop loops[SCOPE_OBSERVATION + 1];
} builder;

static inline sum plain(value held) {
    return (sum){.plain = held};
}

static inline sum constant(double number) {
    return plain((value){.number = number});
}

static inline scope sum_scope(sum a) {
    return a.count ? SCOPE_OBSERVATION : a.plain.varies;
}

/* Observation values are temporaries, reused once `temporaries_used` is reset. */
value build_storage(builder *work, scope varies);

static inline size_t open_loop_number(const builder *work, scope varies) {
    return work->loops[varies].closed + 1;
}

/* Appends a step, and returns its output. A step that needs a value of the open loop joins that
 * loop, or waits for its end if it only looks on. */
value build_append(builder *work, scope varies, step added);

/* The same for a step that writes a new value. */
value build_step(builder *work, scope varies, step added);
void build_close_loop(builder *work, scope varies);

/* As an array over the given scope. */
value build_array(builder *work, sum a, scope varies);

/* Evaluates into a given observation value. */
value build_into(builder *work, sum a, value target);

/* A value that may be used many times at the cost of one. */
sum build_shared(builder *work, sum a);
sum build_unary(builder *work, operation op, sum a);
sum build_binary(builder *work, operation op, sum a, sum b);

#endif
