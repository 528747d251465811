#include "estimate/factors/side.h"

#include <math.h>

/* A column that keeps less than this share of its squares is left out of that regression. */
static const double least_pivot = 1e-13;

side side_make(arena *memory, size_t count, size_t columns) {
    return (side){.count = count,
                  .inverses = ARENA_NEW(memory, double, count *padded(pair_count(columns))),
                  .is_live = ARENA_NEW(memory, bool, count)};
}

/* From a packed symmetric matrix to the inverse of its Cholesky factor, row by row. */
static void invert_factor(double *packed, size_t size, double *restrict lower) {
    for (size_t i = 0; i < size; i++) {
        double *row = packed + pair_count(i), pivot = row[i];
        for (size_t j = 0; j < i; j++) {
            const double *earlier = packed + pair_count(j);
            double sum = 0;
            for (size_t k = 0; k <= j; k++)
                sum += earlier[k] * row[k];
            lower[j] = sum;
            pivot -= sum * sum;
        }
        double scale = row[i] = pivot > least_pivot * row[i] ? 1 / sqrt(pivot) : 0;
        for (size_t k = 0; k < i; k++) {
            double sum = 0;
            for (size_t j = k; j < i; j++)
                sum += lower[j] * packed[pair_count(j) + k];
            row[k] = -scale * sum;
        }
    }
}

void side_factor(side *of, double *scratch) {
    for (size_t at = 0; at < of->count; at++)
        invert_factor(of->inverses + at * padded(pair_count(of->size)), of->size, scratch);
}

void side_whiten(const side *of, size_t which, const double *row, double *out) {
    const double *inverse = of->inverses + which * padded(pair_count(of->size));
    for (size_t i = of->size; i-- > 0;) {
        double sum = 0;
        for (size_t j = 0; j <= i; j++)
            sum += inverse[pair_count(i) + j] * row[of->first + j];
        out[i] = sum;
    }
}

void side_solve_one(const side *of, size_t which, double *row) {
    const double *inverse = of->inverses + which * padded(pair_count(of->size));
    double *own = row + of->first;
    side_whiten(of, which, row, own);
    for (size_t j = 0; j < of->size; j++) {
        double sum = 0;
        for (size_t i = j; i < of->size; i++)
            sum += inverse[pair_count(i) + j] * own[i];
        own[j] = sum;
    }
}

void side_solve(const side *of, double *rows, size_t width) {
    for (size_t at = 0; at < of->count; at++, rows += width) {
        side_solve_one(of, at, rows);
        for (size_t column = 0; column < of->first; column++)
            rows[column] = 0;
        for (size_t column = of->first + of->size; column < width; column++)
            rows[column] = 0;
    }
}
