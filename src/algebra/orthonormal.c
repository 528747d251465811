#include "algebra/orthonormal.h"

#include <lapacke.h>
#include <math.h>

_Static_assert(sizeof(lapack_int) == sizeof(int), "LAPACKE must use 32-bit integers");

bool orthonormal_init(orthonormal_space *space, arena *memory, size_t rows, size_t columns) {
    *space = (orthonormal_space){.overlaps = ARENA_NEW(memory, double, (columns + LANES) * LANES),
                                 .transform = ARENA_NEW(memory, double, (columns + LANES) * LANES),
                                 .copy = ARENA_NEW(memory, double, rows *columns),
                                 .reflectors = ARENA_NEW(memory, double, columns),
                                 .work = ARENA_NEW(memory, double, 3 * columns + 1),
                                 .pivots = ARENA_NEW(memory, int, columns)};
    return !memory->failed;
}

/* The products of the first `count` columns with eight that are laid out like the set's. */
static void find_overlaps(const column_set *set, size_t count, const double *eight, double *out) {
    kernels_chosen()->multiply(&(product){.rows = count,
                                          .depth = set->rows,
                                          .groups = 1,
                                          .a = set->q,
                                          .a_row = 1,
                                          .a_depth = set->stride,
                                          .b = eight,
                                          .b_depth = set->stride,
                                          .c = out,
                                          .c_row = LANES});
}

/* Replaces the eight columns from `first` by a mix of the first `count`, or subtracts the mix. */
static void mix_columns(column_set *set, size_t count, size_t first, const double *mix,
                        bool subtract) {
    kernels_chosen()->multiply(&(product){.rows = set->rows,
                                          .depth = count,
                                          .groups = 1,
                                          .a = set->q,
                                          .a_row = set->stride,
                                          .a_depth = 1,
                                          .b = mix,
                                          .b_depth = LANES,
                                          .c = set->q + first,
                                          .c_row = set->stride,
                                          .subtract = subtract});
}

/* One pass over the `width` columns from `first`. Their Gram matrix off the earlier columns comes
 * from Pythagoras, so the pass reads the matrix only twice. Inner products are taken against
 * `images`: the columns themselves, or the columns times a metric. */
static bool block_pass(orthonormal_space *space, column_set *set, const double *images,
                       size_t first, size_t width, double tolerance) {
    const kernels *run = kernels_chosen();
    double *gram = space->overlaps + first * LANES, *inverse = space->transform + first * LANES;
    lanes limits;
    find_overlaps(set, first + width, images + first, space->overlaps);

    /* A pivot under 1e-10 of its column has too few digits for a second pass to mend. One within
     * ten tolerances is left to the pivoted QR, which decides the rank. */
    for (size_t j = 0; j < width; j++)
        limits[j] = 1e-10 * gram[j * LANES + j] + 100 * tolerance * tolerance;
    run->multiply(&(product){.rows = width,
                             .depth = first,
                             .groups = 1,
                             .a = space->overlaps,
                             .a_row = 1,
                             .a_depth = LANES,
                             .b = space->overlaps,
                             .b_depth = LANES,
                             .c = gram,
                             .c_row = LANES,
                             .subtract = true});
    if (!run->invert_cholesky(gram, width, limits, inverse))
        return false;
    memset(space->transform, 0, first * sizeof(lanes));
    run->multiply(&(product){.rows = first,
                             .depth = width,
                             .groups = 1,
                             .a = space->overlaps,
                             .a_row = LANES,
                             .a_depth = 1,
                             .b = inverse,
                             .b_depth = LANES,
                             .c = space->transform,
                             .c_row = LANES,
                             .subtract = true});
    mix_columns(set, first + width, first, space->transform, false);
    return true;
}

/* After a pass that worked the columns are nearly orthonormal; if one is under 0.7, it only seemed
 * to. */
static const double second_tolerance = 0.07;

bool orthonormal_extend(orthonormal_space *space, column_set *set, size_t added, double tolerance) {
    size_t end = set->rank + added;
    if (end > set->rows)
        return false;
    for (size_t first = set->rank; first < end; first += LANES) {
        size_t width = smaller(LANES, end - first);
        if (!block_pass(space, set, set->q, first, width, tolerance) ||
            !block_pass(space, set, set->q, first, width, second_tolerance))
            return false;
    }
    set->rank = end;
    return true;
}

void orthonormal_reveal(orthonormal_space *space, column_set *set, size_t added, double tolerance) {
    size_t rows = set->rows, kept = 0;
    for (size_t first = set->rank; first < set->rank + added; first += LANES)
        for (int pass = 0; pass < 2; pass++) {
            find_overlaps(set, set->rank, set->q + first, space->overlaps);
            mix_columns(set, set->rank, first, space->overlaps, true);
        }
    double *fresh = set->q + set->rank;
    for (size_t j = 0; j < added; j++) {
        space->pivots[j] = 0;
        for (size_t t = 0; t < rows; t++)
            space->copy[j * rows + t] = fresh[t * set->stride + j];
    }

    /* The least workspace keeps LAPACK on one path, whatever else shares this space. */
    int height = (int)rows, work = (int)(3 * added + 1);
    LAPACKE_dgeqp3_work(LAPACK_COL_MAJOR, height, (int)added, space->copy, height, space->pivots,
                        space->reflectors, space->work, work);
    while (kept < smaller(added, rows - set->rank) &&
           fabs(space->copy[kept * rows + kept]) > tolerance)
        kept++;
    LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, height, (int)kept, (int)kept, space->copy, height,
                        space->reflectors, space->work, work);
    for (size_t j = 0; j < kept; j++)
        for (size_t t = 0; t < rows; t++)
            fresh[t * set->stride + j] = space->copy[j * rows + t];

    /* Scaling up a short direction also scaled up its trace of the earlier columns. */
    for (size_t end = set->rank + kept; set->rank < end;) {
        size_t width = smaller(LANES, end - set->rank);
        if (!block_pass(space, set, set->q, set->rank, width, second_tolerance))
            return;
        set->rank += width;
    }
}

static bool triangle_pass(orthonormal_space *space, const column_set *set, const double *products,
                          double tolerance) {
    column_set corner = *set;
    for (size_t first = 0; first < set->rows; first += LANES) {
        corner.rows = smaller(first + LANES, set->rows);
        if (!block_pass(space, &corner, products, first, corner.rows - first, tolerance))
            return false;
    }
    return true;
}

bool orthonormal_triangle(orthonormal_space *space, column_set *set, const double *products,
                          double tolerance) {
    memset(set->q, 0, set->rows * set->stride * sizeof(double));
    for (size_t k = 0; k < set->rows; k++)
        set->q[k * set->stride + k] = 1;
    return triangle_pass(space, set, products, tolerance);
}

bool orthonormal_refine(orthonormal_space *space, column_set *set, const double *products) {
    return triangle_pass(space, set, products, second_tolerance);
}
