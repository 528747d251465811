/* The stretch of values that a list of steps is working on. */
#ifndef SCCE_SIMULATE_STRETCH_H
#define SCCE_SIMULATE_STRETCH_H

#include "estimate/panel/panel.h"
#include "study/simulate/program.h"

#include <math.h>

typedef struct {
    const program *compiled;
    const kernels *run;
    scope varies;
    size_t first_unit, unit, row, rows, count;
    double *block;
    size_t to_next_block; /* 0 at the last */
    const struct tap *taps;
    size_t tap_count;
    bool checking;
    size_t fault, fault_row, exploded;
} stretch;

static inline double *address(const stretch *at, const value *held) {
    if (held->column)
        return at->block + ((held->column - 1) * at->compiled->periods + at->row) * LANES;
    return held->base + (held->varies == SCOPE_UNIT   ? at->unit % STRETCH_UNITS
                         : held->varies == SCOPE_TIME ? at->row
                                                      : 0);
}

/* The values in a row: one for a period, or one for each of a block's units. */
static inline size_t row_width(scope varies) {
    return varies == SCOPE_TIME ? 1 : LANES;
}

static inline double in_lane(const stretch *at, const value *held, size_t lane) {
    return held->varies == SCOPE_CONSTANT ? held->number : address(at, held)[lane];
}

static inline void copy_spaced(double *to, size_t to_step, const double *from, size_t from_step,
                               size_t count) {
#pragma GCC unroll 4
    for (size_t k = 0; k < count; k++)
        to[k * to_step] = from[k * from_step];
}

static inline bool is_padding(const stretch *at, size_t j) {
    return at->varies == SCOPE_TIME
               ? j >= at->compiled->periods
               : at->unit + (at->varies == SCOPE_UNIT ? j : j % LANES) >= at->compiled->units;
}

static inline void shape_chi_squared(const stretch *at, const step *now, size_t first, size_t end) {
    double *out = address(at, &now->out);
    const double *degrees = address(at, &now->a), *normals = address(at, &now->b);
    for (size_t j = first; j < end; j++)
        out[j] = degrees[j] > 0 && degrees[j] < LARGEST_VALUE
                     ? stream_chi_squared(now->kept->sources, normals[j], degrees[j])
                     : NAN;
}

#endif
