/* The hot loops, compiled once for each instruction set and chosen at run time.
 *
 * Panels are held in blocks of eight units: a "row" is one period's eight values. Sums run in
 * the same order whatever the vector width, so their bits do not depend on it. */
#ifndef SCCE_KERNELS_KERNELS_H
#define SCCE_KERNELS_KERNELS_H

#include "kernels/operation.h"
#include "kernels/stream.h"

enum { LANES = 8, NEIGHBOURS = 5 };

static inline size_t blocks_for(size_t count) {
    return (count + LANES - 1) / LANES;
}

static inline size_t padded(size_t count) {
    return blocks_for(count) * LANES;
}

/* Before a short loop, so that its arrays stay in registers. Given a count, clang unrolls before
 * inlining has told it the loop's length. */
#ifdef __clang__
#define UNROLLED _Pragma("clang loop unroll(full)")
#else
#define UNROLLED _Pragma("GCC unroll 16")
#endif

static inline double lanes_sum(const double *x) {
    return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
}

/* C = A B or C -= A B, where each of the `groups` of columns of B and C is eight wide. Strides are
 * in doubles. With one group, C may overwrite columns of A. */
typedef struct {
    size_t rows, depth, groups;
    const double *a, *b;
    double *c;
    size_t a_row, a_depth, b_depth, b_group, c_row, c_group;
    bool subtract;
    const double *from;   /* NULL, or what to subtract from in place of C; it is laid out like C */
    const double *next_b; /* NULL, or the next job's B, to fetch into cache meanwhile */
} product;

/* A matrix whose rows have four neighbouring entries that sum to one, as cubic B-splines do. Those
 * of piece p start in column p. The rows are listed piece by piece, without their last entry. */
enum { BAND_WIDTH = 4 };

typedef struct {
    double values[BAND_WIDTH - 1];
    size_t place;
} band_row;

typedef struct {
    band_row *rows;
    size_t *ends, pieces;
} band;

/* A term of a sum over rows: eight unit values times `factor`, which holds a value per row in an
 * outer term and a whole row in a scaled one. */
typedef struct {
    const double *unit, *factor;
} term;

/* amplitude sin(the outer terms of `angle`), plus `outer` outer terms and `scaled` scaled ones. */
typedef struct {
    const term *angle, *terms;
    size_t angle_count, outer, scaled;
    const double *amplitude;
} wave;

/* The elementwise product of two series of rows. Strides are in doubles. */
typedef struct {
    const double *a, *b;
    size_t a_row, b_row;
    bool b_is_scalar; /* one value for the whole row */
} row_product;

/* Part of a recursion, on one row at a time: out = op(a, b), or with weights, a sum. */
typedef struct {
    operation op;
    double *out;
    const double *a, *b;
    const double *weights; /* by unit: out = weights a + b, where b may be NULL */
    bool continues;        /* the sum of the step before takes the place of b */
} row_step;

/* Where a row of a symmetric matrix starts, if each ends with its whole block of the diagonal. */
static inline size_t triangle_row(size_t row) {
    size_t block = row / LANES;
    return (block + 1) * LANES * (block * LANES / 2 + row % LANES);
}

/* A symmetric matrix. beside[i] is the entry before diagonal[i], and the first is 0. */
typedef struct {
    double *diagonal, *beside;
    size_t size;
} tridiagonal;

/* What takes a symmetric matrix to a tridiagonal one. Row k of the matrix becomes the vector v of
 * I - scales[k] v v'. */
typedef struct {
    double *matrix, *scales;
    tridiagonal reduced;
} reflections;

enum { MOST_PROBES = 3 * LANES };

/* For each shift: how many eigenvalues are below it, and the sums over all of them of
 * 1 / (shift - eigenvalue) and of its square. */
typedef struct {
    double shifts[MOST_PROBES], below[MOST_PROBES], sums[MOST_PROBES], squares[MOST_PROBES];
} probes;

/* Each point's nearest centre among those from `first` to `end`, and its squared distance. Unless
 * `first` is 0, it must beat the one that the point has. */
typedef struct {
    const double *points, *centres; /* [dimension][point], and [centre][dimension] */
    size_t dimensions, stride, first, end;
    double *distances, *labels;
} nearness;

enum { PATCH_POINTS = 32 };

/* The boxes around some patches of points. A centre can win a point of a patch only if its squared
 * distance from the box is within the reach. */
typedef struct {
    size_t count, stride;
    double *edges; /* [dimension][low or high][stride] */
    double *reaches;
    size_t *patches;
} patch_boxes;

/* A centre takes the points that it is nearer to than their own, or as near with a lower number. */
typedef struct {
    size_t dimensions, number;
    const double *centre;
    double *points;             /* [patch][dimension][point] */
    double *distances, *labels; /* [patch][point] */
    double *reaches;            /* [patch]: set to its greatest distance, if it is visited */
    bool *is_changed;           /* [patch]: set if a point is taken */
} offering;

typedef enum { ISA_GENERIC, ISA_AVX2, ISA_AVX512, ISA_COUNT } isa;

typedef struct {
    isa id;
    size_t tile_rows; /* a product of this many rows keeps the registers full */

    /* Counts are multiples of eight. */
    void (*uniforms)(stream *source, double *out, size_t count);

    /* `next` is NULL, or as many values that will be written soon, to fetch into cache. */
    void (*normals)(stream *source, double *out, size_t count, const double *next);
    void (*map)(operation op, double *out, const double *a, const double *b, size_t count);

    /* out = the sum of `outer` outer terms, then of `scaled` scaled ones, in one pass, so a factor
     * may be its output. */
    void (*combine)(double *out, size_t rows, const term *terms, size_t outer, size_t scaled);

    /* out = the wave, likewise. */
    void (*add_wave)(double *out, size_t rows, const wave *job);

    /* state = rho state + row, and row = state, for each row in turn. */
    void (*recurse)(double *values, size_t rows, const double *rho, double *state);

    /* All the steps on row `first`, then on the next, so a step may read what any wrote earlier. */
    void (*iterate)(const row_step *steps, size_t count, size_t unit, size_t first, size_t end);

    /* Of three blocks, `older`, `newer` and sigma times `values`, takes the middle one plus pi
     * times its five neighbours on each side, and leaves in `values` its recursion with rho = pi.
     * The third block replaces `older`. */
    void (*neighbours)(double *values, size_t rows, double *older, const double *newer,
                       const double *sigma, double pi, double *state);

    double (*dot)(const double *a, const double *b, size_t rows);
    void (*multiply)(const product *job);

    /* C = the transpose of `a` times B. Of `next_b` it fetches a row for each row of `a`. */
    void (*multiply_band)(const band *a, const product *job);

    /* C += a times B, or without `adds` C = that. With `is_cut`, B lacks its last row, which is 0.
     */
    void (*expand_band)(const band *a, const product *job, bool adds, bool is_cut);

    /* For the first half of the rows, and a middle one: each row of the product plus its mirror
     * image, and then each minus it. */
    void (*fold)(double *out, const row_product *series, size_t rows);

    /* The sums over rows of the products of each pair of variables, a row for each pair in the
     * order 00, 10, 11, 20, ... Variables start `apart` rows from each other. With `from`, out =
     * from - the sums. */
    void (*moments)(double *out, const double *from, const double *values, size_t variables,
                    size_t rows, size_t apart);

    /* For each variable, in its row among the pairs: whole + sqrt(whole) times the length of its
     * `rows` rows, each times its weight. */
    void (*stretch_lengths)(double *out, const double *whole, const double *values,
                            const double *weights, size_t variables, size_t rows);

    /* The matrix is laid out by triangle_row, and it and the vectors are zero from `size` to a
     * whole block. */
    void (*multiply_symmetric)(const double *matrix, size_t size, const double *x, double *out);

    /* `scratch` has room for three padded rows. */
    void (*reduce)(const reflections *job, double *scratch);

    /* From eight vectors of the tridiagonal matrix, as columns, to those of the one that it was. */
    void (*restore)(const reflections *job, double *vectors, size_t stride);

    void (*probe)(const tridiagonal *matrix, probes *at, size_t count);

    /* The vectors of eight eigenvalues, as columns whose largest entries are near 1. `scratch` has
     * 2 size + 2 rows. */
    void (*twist)(const tridiagonal *matrix, const double *values, double *scratch, double *out,
                  size_t stride);

    void (*nearest)(const nearness *job);
    void (*offer)(const offering *job, const patch_boxes *boxes);

    /* Row t of `out` is the sum of the products of a and b in the rows up to t. */
    void (*running_dots)(double *out, const double *a, const double *b, size_t rows);

    /* With gram = R'R in the first `width` of eight rows, writes the inverse of R, and zeros around
     * it. False if a pivot is not above its limit. */
    bool (*invert_cholesky)(const double *gram, size_t width, const double *limits,
                            double *inverse);
} kernels;

extern const char *const isa_names[ISA_COUNT + 1];

/* NULL if this processor or build lacks the instruction set. */
const kernels *kernels_for(isa id);

/* The widest available, or the one that SCCE_ISA names if it is available. */
const kernels *kernels_chosen(void);

#endif
