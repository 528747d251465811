/* The small regressions of one side of a panel with gaps: each unit's on the factors, or each
 * period's on the loadings. Each has its own cells, and so its own moments. */
#ifndef SCCE_FACTORS_SIDE_H
#define SCCE_FACTORS_SIDE_H

#include "algebra/lanes.h"

typedef struct {
    size_t count, first, size; /* of regressions; and the columns that they are on */
    double *inverses;          /* [regression][pair]: of the Cholesky factor of its moments */
    bool *is_live;             /* it has more cells than columns, so it has residuals */
} side;

/* For up to that many columns. Failure shows in `memory`. */
side side_make(arena *memory, size_t count, size_t columns);

/* Once `inverses` holds the moments themselves. `scratch` has room for a row. */
void side_factor(side *of, double *scratch);

/* In place: from a row of sums for each regression to its coefficients, with zeros beside them. */
void side_solve(const side *of, double *rows, size_t width);

/* The same for one of them, whose other columns stay. */
void side_solve_one(const side *of, size_t which, double *row);

/* The inverse of one regression's Cholesky factor, times its columns of `row`. */
void side_whiten(const side *of, size_t which, const double *row, double *out);

#endif
