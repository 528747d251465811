/* Well-conditioned columns that span the sieve of some series.
 *
 * Sieves nest: linear, then polynomial, then spline. Each supplies only what its parent lacks. */
#ifndef SCCE_BASIS_BASIS_H
#define SCCE_BASIS_BASIS_H

#include "algebra/quantiles.h"
#include "estimate/basis/spline.h"
#include "estimate/panel/panel.h"

/* Degree 1 is the linear basis; knots need degree 3. Degree 0 is orthonormal series as they are,
 * with no constant. A series enters only linearly if its bit
 * is set in `linear_only`, or if it is among the last `linear_tail`. */
typedef struct {
    size_t degree, knots;
    uint32_t linear_only;
    size_t linear_tail;
} sieve;

enum { CUBIC = 3 };

static inline bool sieve_equal(sieve a, sieve b) {
    return a.degree == b.degree && a.knots == b.knots && a.linear_only == b.linear_only &&
           a.linear_tail == b.linear_tail;
}

/* False for the linear basis, which has no parent. */
bool sieve_parent(sieve child, sieve *parent);
size_t sieve_columns(sieve shape, size_t series);

typedef struct {
    const double *values; /* by period */
    double noise;         /* the size of its rounding errors */
    quantiles sample;
    bool sampled;

    /* On the rows in use: (value - centre) * scale, with mean 0 and variance 1. */
    double *standard, centre, scale, low, high;
    bool constant;
} basis_series;

typedef struct {
    size_t count, periods, rows;
    const size_t *in_use; /* the period of each row */
    basis_series *inputs;
    const double *counts;
    double *ones, *scratch; /* like `standard`, padded with zeros to whole vectors */
    double tolerance;       /* a column this near the span of the others adds nothing */
} basis;

bool basis_init(basis *source, arena *memory, size_t count, size_t periods);

/* `series` is [count][periods]. Periods with a zero in `counts` do not shape the knots, and
 * `magnitudes` are the sizes of what was averaged; both may be NULL. False if a value is not
 * finite. */
bool basis_set_series(basis *source, const double *series, const double *counts,
                      const double *magnitudes);
void basis_set_rows(basis *source, const size_t *periods, size_t rows);

/* A series' spline, on those of its `wanted` knots that are distinct and strictly inside the rows'
 * range; the others add nothing to the span. They are kept in `knots`. */
spline basis_spline(basis *source, size_t series, size_t wanted, double *knots);

/* Writes the sieve's own columns into rows `stride` apart, and returns how many. It may scribble
 * on the one column after the most it could write. */
size_t basis_fill(basis *source, sieve shape, double *out, size_t stride);

#endif
