/* The largest eigenvalues of a positive semidefinite tridiagonal matrix. Counts of those below a
 * shift set them apart, and Laguerre's iteration then finds each (Li and Zeng 1994). */
#ifndef SCCE_ALGEBRA_TRIDIAGONAL_H
#define SCCE_ALGEBRA_TRIDIAGONAL_H

#include "algebra/lanes.h"

/* Descending, and to the rounding of the trace. */
void tridiagonal_values(const tridiagonal *matrix, double trace, size_t count, double *values);

#endif
