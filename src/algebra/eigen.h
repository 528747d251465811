/* The largest eigenvalues of a positive semidefinite matrix, and their vectors.
 *
 * Lanczos's iteration finds a few of a large matrix. Otherwise it is Householder's reduction, with
 * one pass over the matrix for each reflection. Twisted factorisations give the vectors, eight at
 * once, and LAPACK takes over where eigenvalues nearly coincide. */
#ifndef SCCE_ALGEBRA_EIGEN_H
#define SCCE_ALGEBRA_EIGEN_H

#include "algebra/orthonormal.h"

typedef struct {
    size_t size;
    double *matrix; /* for the caller to fill, by triangle_row, with zeros beyond `size` */
    double *values; /* descending */
    column_set vectors;

    reflections own;
    double *diagonal, *beside, *scratch;
    double *scatter, *krylov; /* Lanczos's fixed start, and his basis in rows */
    double *small_vectors;    /* LAPACK's, or those of the iteration's tridiagonal matrix */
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

/* The same, and often faster, if the matrix has noise in it or a low rank. Of eigenvalues that a
 * symmetry makes exactly equal, Lanczos's iteration would see only one. It `follows`
 * if the last matrix was near this one, and its last bits then depend on that. */
bool eigen_solve_noisy(eigenproblem *job, size_t count, bool follows);

/* For a matrix that is solved more than once: fill it there, and have the kernel reduce it. */
reflections eigen_make_reflections(arena *memory, size_t size);
bool eigen_solve_reduced(eigenproblem *job, const reflections *steps, size_t count);

#endif
