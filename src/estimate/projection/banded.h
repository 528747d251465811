/* A spline sieve kept as its B-splines, B, and a triangle C that makes BC orthonormal.
 *
 * Four B-splines of a series are alive in a period, whatever the knots, so C'(B'Z) is much less
 * work than Q'Z on long panels. It loses digits as C grows, and says how many. */
#ifndef SCCE_PROJECTION_BANDED_H
#define SCCE_PROJECTION_BANDED_H

#include "algebra/orthonormal.h"
#include "estimate/basis/basis.h"

typedef struct {
    size_t series, knots, rows, columns, stride;
    band *bands; /* [series] */
    double *triangle;
    double *growth; /* [column]: how much C magnifies rounding errors there */
} banded;

/* Room that the sieves of one projector take turns in. */
typedef struct {
    double *splines, *products, *sums, *coefficients;
    size_t *pieces;
} banded_space;

/* Whether this form saves time. It depends on sizes alone, so no other cell moves a cell's bits. */
bool banded_pays(sieve shape, size_t series, size_t units, size_t rows);

/* Failure shows in `memory`. */
void banded_init(banded *form, arena *memory, sieve shape, size_t series, size_t periods);
void banded_space_init(banded_space *space, arena *memory, size_t columns, size_t variables,
                       size_t periods);

/* For the source's rows in use. False if the B-splines are tied or too near dependence. */
bool banded_build(banded *form, basis *source, banded_space *space, orthonormal_space *factoring);

/* Forms BC in the space, after a build that worked. False if it would keep under eleven digits. */
bool banded_columns(const banded *form, banded_space *space, column_set *out);

/* Z'MZ for a block whose Z'Z is `gram`. The diagonal of `error_scale` is the size to which its
 * rounding errors are proportional. `next` is NULL, or the values to fetch for the next call. */
void banded_moments(const banded *form, banded_space *space, const double *values, size_t variables,
                    const double *next, const double *gram, double *moments, double *error_scale);

#endif
