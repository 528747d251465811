/* Cubic B-splines. */
#ifndef SCCE_BASIS_SPLINE_H
#define SCCE_BASIS_SPLINE_H

#include "kernels/kernels.h"

typedef struct {
    const double *knots; /* ascending, strictly between low and high */
    size_t count;
    double low, high;
} spline;

/* All the B-splines at each x. `pieces` is room for a number for each. */
void spline_band(const spline *curve, const double *x, size_t rows, size_t *pieces, band *out);

/* Those that a cubic polynomial lacks, one for each knot: it writes the values that are not zero
 * into rows `stride` apart. The other four go to column `discard`. */
void spline_fill(const spline *curve, const double *x, size_t rows, double *out, size_t stride,
                 size_t discard);

#endif
