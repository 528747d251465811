/* The cubic B-splines that a cubic polynomial lacks: one for each interior knot. */
#ifndef SCCE_ESTIMATE_SPLINE_H
#define SCCE_ESTIMATE_SPLINE_H

#include <stddef.h>

typedef struct {
    const double *knots; /* ascending, strictly between low and high */
    size_t count;
    double low, high;
} spline;

/* Writes the values that are not zero into rows `stride` apart. Those of the four B-splines left
 * out go to column `discard`. */
void spline_fill(const spline *curve, const double *x, size_t rows, double *out, size_t stride,
                 size_t discard);

#endif
