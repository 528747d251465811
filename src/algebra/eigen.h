/* The largest eigenvalues of a positive semidefinite matrix, and their vectors.
 *
 * Householder's reduction, bisection and twisted factorisations, as LAPACK does them, but with one
 * pass over the matrix for each reflection and many eigenvalues at once. LAPACK takes over where
 * eigenvalues nearly coincide. */
#ifndef SCCE_ALGEBRA_EIGEN_H
#define SCCE_ALGEBRA_EIGEN_H

#include "algebra/orthonormal.h"

typedef struct {
    size_t size;
    double *matrix; /* for the caller to fill, by triangle_row, with zeros beyond `size` */
    double *values; /* descending */
    column_set vectors;

    double *diagonal, *beside, *squares, *scales, *scratch, *lapack_vectors;
    int *lapack_integers;
    orthonormal_space space;
} eigenproblem;

static inline size_t triangle_size(size_t size) {
    return triangle_row(padded(size));
}

/* For up to `most` eigenvalues. Failure shows in `memory`. */
void eigen_init(eigenproblem *job, arena *memory, size_t size, size_t most);

/* Spoils the matrix, whose trace must be far from overflow and underflow. */
bool eigen_solve(eigenproblem *job, size_t count);

#endif
