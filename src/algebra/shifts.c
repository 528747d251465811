#include "algebra/shifts.h"

#include <math.h>

static size_t pairs_of(size_t columns) {
    return (columns + 1) / 2;
}

double shifts_doubles(size_t step, size_t columns) {
    return 2.0 * SHIFT_POINTS *
           (double)(step * pairs_of(columns) + (step + pairs_of(columns)) * LANES);
}

double shifts_nanoseconds(size_t step, size_t columns, size_t blocks) {
    double phases = (double)step, pairs = (double)pairs_of(columns);
    double series = (double)(blocks * LANES);
    return SHIFT_POINTS *
           (4 * (phases * pairs + series * (phases + pairs)) + 0.15 * series * phases * pairs);
}

void shifts_init(shifted_products *job, arena *memory, size_t step, size_t most_columns) {
    size_t parts = 2 * (size_t)SHIFT_POINTS, pairs = pairs_of(most_columns);
    *job = (shifted_products){.step = step,
                              .turns = ARENA_NEW(memory, double, SHIFT_POINTS),
                              .basis = ARENA_NEW(memory, double, parts *step *pairs),
                              .series = ARENA_NEW(memory, double, parts *step *LANES),
                              .products = ARENA_NEW(memory, double, (parts + 2) * pairs * LANES)};
    for (size_t k = 0; !memory->failed && k < SHIFT_POINTS; k += 2) {
        job->turns[k] = cos(M_PI * (double)k / SHIFT_POINTS);
        job->turns[k + 1] = sin(M_PI * (double)k / SHIFT_POINTS);
    }
}

/* Of `width` series side by side. The frequencies come out with their bits reversed, which is how
 * the inverse takes them. */
static void transform(const double *turns, double *values, size_t points, size_t width) {
    if (points == 1)
        return;
    double *second = values + points * width;
    for (size_t k = 0; k < points / 2; k++) {
        const double *turn = turns + 2 * k * (SHIFT_POINTS / points), c = turn[0], s = turn[1];
        double *restrict a = values + 2 * k * width, *restrict b = second + 2 * k * width;
        for (size_t j = 0; j < width; j++) {
            double real = a[j] - b[j], imaginary = a[width + j] - b[width + j];
            a[j] += b[j];
            a[width + j] += b[width + j];
            b[j] = c * real + s * imaginary;
            b[width + j] = c * imaginary - s * real;
        }
    }
    transform(turns, values, points / 2, width);
    transform(turns, second, points / 2, width);
}

/* But for a factor of `points`. */
static void invert(const double *turns, double *values, size_t points, size_t width) {
    if (points == 1)
        return;
    double *second = values + points * width;
    invert(turns, values, points / 2, width);
    invert(turns, second, points / 2, width);
    for (size_t k = 0; k < points / 2; k++) {
        const double *turn = turns + 2 * k * (SHIFT_POINTS / points), c = turn[0], s = turn[1];
        double *restrict a = values + 2 * k * width, *restrict b = second + 2 * k * width;
        for (size_t j = 0; j < width; j++) {
            double real = c * b[j] - s * b[width + j], imaginary = c * b[width + j] + s * b[j];
            b[j] = a[j] - real;
            b[width + j] = a[width + j] - imaginary;
            a[j] += real;
            a[width + j] += imaginary;
        }
    }
}

void shifts_take_basis(shifted_products *job, const column_set *columns) {
    job->rows = columns->rows;
    job->pairs = pairs_of(columns->rank);
    size_t width = job->step * job->pairs;
    memset(job->basis, 0, 2 * width * SHIFT_POINTS * sizeof(double));
    for (size_t t = 0; t < job->rows; t++) {
        double *out = job->basis + t / job->step * 2 * width + t % job->step * job->pairs;
        for (size_t column = 0; column < columns->rank; column++)
            out[column % 2 * width + column / 2] =
                columns->q[t * columns->stride + column] / SHIFT_POINTS;
    }
    transform(job->turns, job->basis, SHIFT_POINTS, width);
}

/* The conjugate of the basis times the series, summed over the rows of a step. */
static void multiply_at(shifted_products *job, size_t point) {
    size_t size = job->pairs * LANES;
    double *out = job->products + 2 * point * size, *other = out + 2 * size;
    for (size_t part = 0; part < 2; part++)
        kernels_chosen()->multiply(
            &(product){.rows = job->pairs,
                       .depth = job->step,
                       .groups = 2,
                       .a = job->basis + (2 * point + part) * job->step * job->pairs,
                       .a_row = 1,
                       .a_depth = job->pairs,
                       .b = job->series + 2 * point * job->step * LANES,
                       .b_depth = LANES,
                       .b_group = job->step * LANES,
                       .c = part ? other : out,
                       .c_row = LANES,
                       .c_group = size});
    kernels_chosen()->map(OP_ADD, out, out, other + size, size);
    kernels_chosen()->map(OP_SUBTRACT, out + size, out + size, other, size);
}

void shifts_apply(shifted_products *job, const double *series) {
    size_t width = job->step * LANES, row = 0;
    for (double *out = job->series; out < job->series + 2 * width * SHIFT_POINTS;
         out += 2 * width) {
        for (size_t at = 0; at < width; at += LANES, row = row + 1 < job->rows ? row + 1 : 0)
            memcpy(out + at, series + row * LANES, sizeof(lanes));
        memset(out + width, 0, width * sizeof *out);
    }
    transform(job->turns, job->series, SHIFT_POINTS, width);
    for (size_t point = 0; point < SHIFT_POINTS; point++)
        multiply_at(job, point);
    invert(job->turns, job->products, SHIFT_POINTS, job->pairs * LANES);
}
