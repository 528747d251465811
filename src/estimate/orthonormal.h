/* Extends an orthonormal set of columns by the span of further ones. */
#ifndef SCCE_ESTIMATE_ORTHONORMAL_H
#define SCCE_ESTIMATE_ORTHONORMAL_H

#include "estimate/panel.h"

/* Row-major, with `rank` orthonormal columns, then the new ones, then eight of slack. */
typedef struct {
    double *q;
    size_t rows, stride, rank;
} column_set;

typedef struct {
    double *overlaps, *transform, *copy, *reflectors, *work;
    int *pivots;
} orthonormal_space;

bool orthonormal_init(orthonormal_space *space, arena *memory, size_t rows, size_t columns);

/* Block Gram-Schmidt with Cholesky, run twice. False, with the new columns spoilt, when they are
 * too near dependence for it. */
bool orthonormal_extend(orthonormal_space *space, column_set *set, size_t added, double tolerance);

/* Slower, by LAPACK's pivoted QR: it drops the directions shorter than `tolerance`. */
void orthonormal_reveal(orthonormal_space *space, column_set *set, size_t added, double tolerance);

#endif
