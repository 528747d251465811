/* The products of a basis with many circular shifts of eight series, by the fast Fourier transform:
 * out[s][column] = sum over t of q[t][column] x[(t + s step) mod rows].
 *
 * The rows that are `step` apart form a short series, whose shifts are all wanted. So the
 * transforms have one length, however long the basis is. */
#ifndef SCCE_ALGEBRA_SHIFTS_H
#define SCCE_ALGEBRA_SHIFTS_H

#include "algebra/orthonormal.h"

/* There may be half this many shifts, and the rows may be half this many steps. */
enum { SHIFT_POINTS = 1024 };

/* Each array is [point][real or imaginary]. Two columns of the basis make one that is complex. */
typedef struct {
    size_t step, rows, pairs;
    double *turns;    /* the first half of the roots of 1 */
    double *basis;    /* then [row of a step][pair] */
    double *series;   /* then [row of a step][lane] */
    double *products; /* then [pair][lane] */
} shifted_products;

/* Failure shows in `memory`. */
void shifts_init(shifted_products *job, arena *memory, size_t step, size_t most_columns);

void shifts_take_basis(shifted_products *job, const column_set *columns);

/* The series has the basis's rows. */
void shifts_apply(shifted_products *job, const double *series);

/* One value for each series. Those of every second column are negated. */
static inline const double *shifts_product(const shifted_products *job, size_t shift,
                                           size_t column) {
    return job->products + ((2 * shift + column % 2) * job->pairs + column / 2) * LANES;
}

/* For planning: the time for one basis and that many blocks of series, and the doubles held. */
double shifts_nanoseconds(size_t step, size_t columns, size_t blocks);
double shifts_doubles(size_t step, size_t columns);

#endif
