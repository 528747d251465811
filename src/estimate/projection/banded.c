#include "estimate/projection/banded.h"

#include <math.h>

/* A direction of the span must be this many tolerances long, so that the rank is in no doubt. */
static const double safe_length = 1e4;

/* Below these measured sizes, the triangle costs what the bands save, and is often unsafe. */
bool banded_pays(sieve shape, size_t series, size_t units, size_t rows) {
    enum { FEWEST_KNOTS = 3, FEWEST_ROWS = 80, ROWS_PER_COLUMN = 2 };
    return !shape.linear_only && !shape.linear_tail && shape.knots >= FEWEST_KNOTS &&
           units >= LANES &&
           rows >= larger(FEWEST_ROWS, ROWS_PER_COLUMN * sieve_columns(shape, series));
}

void banded_init(banded *form, arena *memory, sieve shape, size_t series, size_t periods) {
    size_t columns = sieve_columns(shape, series), stride = column_stride(columns);
    *form = (banded){.series = series,
                     .knots = shape.knots,
                     .columns = columns,
                     .stride = stride,
                     .bands = ARENA_NEW(memory, band, series),
                     .triangle = ARENA_NEW(memory, double, columns *stride),
                     .growth = ARENA_NEW(memory, double, columns)};
    for (size_t s = 0; s < series && !memory->failed; s++)
        form->bands[s] = (band){.rows = ARENA_NEW(memory, band_row, periods),
                                .ends = ARENA_NEW(memory, size_t, shape.knots + 1),
                                .pieces = shape.knots + 1};
}

void banded_space_init(banded_space *space, arena *memory, size_t columns, size_t variables,
                       size_t periods) {
    size_t stride = column_stride(columns), size = variables * columns * LANES;
    *space = (banded_space){.splines = ARENA_NEW(memory, double, periods *stride),
                            .products = ARENA_NEW(memory, double, columns *stride),
                            .sums = ARENA_NEW(memory, double, size),
                            .coefficients = ARENA_NEW(memory, double, size),
                            .pieces = ARENA_NEW(memory, size_t, periods)};
}

/* Of B and BC: an odd number of cache lines, with no slack. */
static size_t row_stride(size_t columns) {
    return padded(columns) | LANES;
}

/* Each series' B-splines sum to one, so its last gives way to the next series' first. */
static size_t first_column(const banded *form, size_t series) {
    return series * (form->knots + BAND_WIDTH - 1);
}

static bool find_bands(banded *form, basis *source, banded_space *space) {
    for (size_t s = 0; s < form->series; s++) {
        double knots[SCCE_MAX_KNOTS];
        spline curve = basis_spline(source, s, form->knots, knots);
        if (curve.count < form->knots)
            return false;
        spline_band(&curve, source->inputs[s].standard, form->rows, space->pieces, &form->bands[s]);
    }
    return true;
}

/* Writes B. */
static void write_out(const banded *form, double *out) {
    size_t stride = row_stride(form->columns);
    memset(out, 0, form->rows * stride * sizeof *out);
    for (size_t s = 0; s < form->series; s++) {
        const band *own = &form->bands[s];
        const band_row *row = own->rows;
        for (size_t piece = 0; piece < own->pieces; piece++)
            for (const band_row *end = own->rows + own->ends[piece]; row < end; row++) {
                double *at = out + row->place * stride + first_column(form, s) + piece;
                memcpy(at, row->values, sizeof row->values);
                if (s + 1 == form->series || piece + 1 < own->pieces)
                    at[BAND_WIDTH - 1] = 1 - row->values[0] - row->values[1] - row->values[2];
            }
    }
}

/* C = B' times the job's B. A series fetches the next job's group of the same number. */
static void multiply_splines(const banded *form, product job) {
    const double *next = job.next_b;
    for (size_t s = 0; s < form->series; s++, job.c += first_column(form, 1) * job.c_row) {
        job.next_b = next && s < job.groups ? next + s * job.b_group : NULL;
        kernels_chosen()->multiply_band(&form->bands[s], &job);
    }
}

/* The upper triangle of B' times the space's splines, which is all that factoring reads. */
static void find_products(const banded *form, banded_space *space) {
    for (size_t s = 0; s < form->series; s++) {
        size_t row = first_column(form, s), skipped = row / LANES * LANES;
        kernels_chosen()->multiply_band(
            &form->bands[s], &(product){.groups = blocks_for(form->columns - skipped),
                                        .b = space->splines + skipped,
                                        .b_depth = row_stride(form->columns),
                                        .b_group = LANES,
                                        .c = space->products + row * form->stride + skipped,
                                        .c_row = form->stride,
                                        .c_group = LANES});
    }
}

/* Writes BC. */
static void apply_triangle(const banded *form, double *out) {
    for (size_t s = 0; s < form->series; s++) {
        size_t row = first_column(form, s), skipped = row / LANES * LANES;
        kernels_chosen()->expand_band(&form->bands[s],
                                      &(product){.groups = blocks_for(form->columns - skipped),
                                                 .b = form->triangle + row * form->stride + skipped,
                                                 .b_depth = form->stride,
                                                 .c = out + skipped,
                                                 .c_row = row_stride(form->columns)},
                                      s > 0, s + 1 < form->series);
    }
}

static bool measure_growth(banded *form, double shortest) {
    for (size_t first = 0; first < form->columns; first += LANES) {
        lanes squares = {0};
        size_t end = smaller(first + LANES, form->columns);
        for (const double *row = form->triangle + first; row < form->triangle + end * form->stride;
             row += form->stride)
            for (size_t k = 0; k < LANES; k++)
                squares[k] += row[k] * row[k];
        for (size_t column = first; column < end; column++) {
            if (!(squares[column - first] * shortest * shortest < 1))
                return false;

            /* No B-spline exceeds 1, so none is longer than the root of the rows. */
            form->growth[column] = sqrt(squares[column - first] * (double)form->rows);
        }
    }
    return true;
}

/* A Cholesky factor of B'B alone would lose twice the digits, so a second pass corrects it. */
bool banded_build(banded *form, basis *source, banded_space *space, orthonormal_space *factoring) {
    column_set triangle = {.q = form->triangle, .rows = form->columns, .stride = form->stride};
    form->rows = source->rows;
    if (!find_bands(form, source, space))
        return false;
    write_out(form, space->splines);
    find_products(form, space);
    if (!orthonormal_triangle(factoring, &triangle, space->products, source->tolerance))
        return false;
    apply_triangle(form, space->splines);
    find_products(form, space);
    return orthonormal_refine(factoring, &triangle, space->products) &&
           measure_growth(form, safe_length * source->tolerance);
}

bool banded_columns(const banded *form, banded_space *space, column_set *out) {
    for (size_t column = 0; column < form->columns; column++)
        if (form->growth[column] > 1e5)
            return false;
    apply_triangle(form, space->splines);
    *out = (column_set){space->splines, form->rows, row_stride(form->columns), form->columns};
    return true;
}

static void find_coefficients(const banded *form, banded_space *space, size_t variables) {
    size_t apart = form->columns * LANES;
    size_t step = kernels_chosen()->tile_rows;

    /* A short tile goes first, where the triangle is shallow. */
    for (size_t first = 0, end = (form->columns - 1) % step + 1; first < form->columns;
         first = end, end += step) {
        kernels_chosen()->multiply(&(product){.rows = end - first,
                                              .depth = end,
                                              .groups = variables,
                                              .a = form->triangle + first,
                                              .a_row = 1,
                                              .a_depth = form->stride,
                                              .b = space->sums,
                                              .b_depth = LANES,
                                              .b_group = apart,
                                              .c = space->coefficients + first * LANES,
                                              .c_row = LANES,
                                              .c_group = apart});
    }
}

void banded_moments(const banded *form, banded_space *space, const double *values, size_t variables,
                    const double *next, const double *gram, double *moments, double *error_scale) {
    const kernels *run = kernels_chosen();
    size_t columns = form->columns, apart = columns * LANES;
    multiply_splines(form, (product){.groups = variables,
                                     .b = values,
                                     .b_depth = LANES,
                                     .b_group = form->rows * LANES,
                                     .c = space->sums,
                                     .c_row = LANES,
                                     .c_group = apart,
                                     .next_b = next});
    find_coefficients(form, space, variables);
    run->moments(moments, gram, space->coefficients, variables, columns, columns);

    /* A coefficient errs by its growth times |Z|, and its square by that times the coefficient. */
    run->stretch_lengths(error_scale, gram, space->coefficients, form->growth, variables, columns);
}
