/* Square matrices with few entries in a row, applied to many columns at once. */
#ifndef SCCE_ALGEBRA_SPARSE_H
#define SCCE_ALGEBRA_SPARSE_H

#include "base/memory.h"

/* Row i has the entries from starts[i] to before starts[i + 1]. */
typedef struct {
    size_t size, *starts, *columns;
    double *entries;
} sparse_matrix;

/* With room for that many entries. Failure shows in `memory`. */
sparse_matrix sparse_create(arena *memory, size_t size, size_t entries);

/* out = W values, where both are [row][column], `width` wide. */
void sparse_multiply(const sparse_matrix *w, const double *values, size_t width, double *out);

/* I - diag(rho) W, with its rows in an order that keeps their entries near the diagonal (Cuthill
 * and McKee 1969, reversed). Its factors then fill only each row's and column's envelope. */
typedef struct {
    const sparse_matrix *w;
    size_t *order, *places; /* the row in each place, and the place of each row */
    size_t *starts; /* by place: where its envelope begins, left of and above the diagonal */
    double *lower, *upper, *reciprocals;
} sparse_system;

/* Finds the order and the envelope. False without memory. */
bool sparse_system_plan(sparse_system *system, arena *memory, const sparse_matrix *w);
bool sparse_system_allocate(sparse_system *system, arena *memory);

static inline size_t sparse_system_envelope(const sparse_system *system) {
    return system->starts[system->w->size];
}

/* It does not pivot, so every row of diag(rho) W must sum to less than 1 in size. */
void sparse_system_factor(sparse_system *system, const double *rho);

/* Overwrites [row][column] values with the solution. */
void sparse_system_solve(const sparse_system *system, double *values, size_t width);

#endif
