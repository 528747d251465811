/* Each kernel of each instruction set against a plain loop, on awkward sizes. */
#include "unit.h"

enum { ROOM = 8192 };
static const size_t row_counts[] = {1, 2, 3, 7, 8, 9, 17, 63, 65};
static double a[ROOM], b[ROOM], c[ROOM], before[ROOM];

static void for_each_size(void (*check)(const kernels *, size_t)) {
    stream source = seeded(1);
    for (isa id = 0; id < ISA_COUNT; id++)
        for (size_t i = 0; kernels_for(id) && i < COUNT_OF(row_counts); i++) {
            fill_normal(&source, a, ROOM);
            fill_normal(&source, b, ROOM);
            fill_normal(&source, c, ROOM);
            memcpy(before, c, sizeof c);
            check(kernels_for(id), row_counts[i]);
        }
}

static void check_product(const kernels *run, product job) {
    memcpy(c, before, sizeof c);
    run->multiply(&job);
    const double *start = job.from ? job.from : before;
    for (size_t i = 0; i < job.rows; i++)
        for (size_t j = 0; j < job.groups * LANES; j++) {
            size_t at = i * job.c_row + j / LANES * job.c_group + j % LANES;
            double sum = 0;
            for (size_t k = 0; k < job.depth; k++)
                sum += a[i * job.a_row + k * job.a_depth] *
                       b[k * job.b_depth + j / LANES * job.b_group + j % LANES];
            assert_near(c[at], job.subtract ? start[at] - sum : sum, 1e-13);
            c[at] = before[at];
        }
    assert_memory_equal(c, before, sizeof c);
}

/* B and C have odd strides and gaps between their groups. A is left to the caller. */
static product spread_job(size_t rows, size_t depth, size_t groups) {
    return (product){.rows = rows,
                     .depth = depth,
                     .groups = groups,
                     .b = b,
                     .b_depth = 9,
                     .b_group = 700,
                     .c = c,
                     .c_row = 11,
                     .c_group = 800,
                     .next_b = groups % 2 ? a : NULL};
}

static void check_multiply(const kernels *run, size_t rows) {
    for (size_t groups = 1; groups <= 7; groups++)
        for (size_t depth = 0; depth < 30; depth += 13) {
            bool turned = groups % 2;
            product job = spread_job(rows, depth, groups);
            job.a = a;
            job.a_row = turned ? 1 : 31;
            job.a_depth = turned ? 67 : 1;
            job.subtract = groups > 3;
            check_product(run, job);
            job.from = a + 1;
            if (job.subtract)
                check_product(run, job);
        }
}

/* Piece 1 is empty, and the rows are listed backward. */
static void check_band(const kernels *run, size_t rows) {
    band_row listed[65];
    size_t ends[] = {rows / 3, rows / 3, rows / 2, rows}, columns = COUNT_OF(ends) + BAND_WIDTH - 1;
    double whole[COUNT_OF(listed)][LANES] = {{0}};
    for (size_t k = 0, piece = 0; k < rows; k++) {
        const double *values = a + k * BAND_WIDTH;
        while (k >= ends[piece])
            piece++;
        listed[k] = (band_row){{values[0], values[1], values[2]}, rows - 1 - k};
        memcpy(&whole[listed[k].place][piece], values, sizeof listed[k].values);
        whole[listed[k].place][piece + 3] = 1 - values[0] - values[1] - values[2];
    }
    for (size_t groups = 1; groups <= 7; groups++) {
        product job = spread_job(columns, rows, groups), plain = job;
        plain.a = whole[0];
        plain.a_row = 1;
        plain.a_depth = LANES;
        plain.c = before;
        run->multiply(&plain);
        run->multiply_band(&(band){listed, ends, COUNT_OF(ends)}, &job);
        for (size_t j = 0; j < ROOM; j++)
            assert_near(c[j], before[j], 1e-13);
    }
}

static void check_combine(const kernels *run, size_t rows) {
    term terms[24];
    for (size_t k = 0; k < COUNT_OF(terms); k++)
        terms[k] = (term){a + k * LANES, b + k * 100};
    for (size_t outer = 0; outer < 11; outer++)
        for (size_t scaled = !outer; scaled < 13; scaled++) {
            run->combine(c, rows, terms, outer, scaled);
            for (size_t j = 0; j < rows * LANES; j++) {
                double sum = 0;
                for (size_t k = 0; k < outer + scaled; k++)
                    sum += terms[k].unit[j % LANES] * terms[k].factor[k < outer ? j / LANES : j];
                assert_near(c[j], sum, 1e-13);
            }
            assert_near(c[rows * LANES], before[rows * LANES], 0);
        }
}

/* The last factor is also the output, and some angles are beyond the fast sine's range. */
static void check_wave(const kernels *run, size_t rows) {
    term terms[12];
    for (size_t k = 0; k < COUNT_OF(terms); k++)
        terms[k] = (term){a + k * LANES, b + k * 100};
    b[rows / 2] = 0x1p30;
    for (size_t outer = 0; outer < 7; outer++) {
        size_t scaled = outer % 3, angles = 1 + outer % 2;
        term rest[COUNT_OF(terms)];
        memcpy(rest, terms + 2, (outer + scaled) * sizeof *rest);
        memcpy(c, before, sizeof c);
        if (scaled)
            rest[outer + scaled - 1].factor = c;
        run->add_wave(c, rows, &(wave){terms, rest, angles, outer, scaled, a + 200});
        for (size_t j = 0; j < rows * LANES; j++) {
            double angle = 0;
            for (size_t k = 0; k < angles; k++)
                angle += terms[k].unit[j % LANES] * terms[k].factor[j / LANES];
            double sum = a[200 + j % LANES] * sin(angle);
            for (size_t k = 0; k < outer + scaled; k++)
                sum += rest[k].unit[j % LANES] *
                       (rest[k].factor == c ? before : rest[k].factor)[k < outer ? j / LANES : j];
            assert_near(c[j], sum, 1e-13 + (angles > 1 ? 1e-15 * fabs(angle) : 0));
        }
        assert_near(c[rows * LANES], before[rows * LANES], 0);
    }
}

static void check_moments(const kernels *run, size_t rows) {
    size_t apart = rows + 3;
    for (size_t variables = 1; variables < 7; variables++) {
        run->moments(c, variables % 2 ? b : NULL, a, variables, rows, apart);
        for (size_t i = 0, at = 0; i < variables; i++)
            for (size_t j = 0; j < (i + 1) * LANES; j++, at++) {
                double sum = 0;
                for (size_t t = 0; t < rows; t++)
                    sum += a[(i * apart + t) * LANES + j % LANES] *
                           a[(j / LANES * apart + t) * LANES + j % LANES];
                assert_near(c[at], variables % 2 ? b[at] - sum : sum, 1e-13);
            }
    }
    double sum = 0;
    for (size_t j = 0; j < rows * LANES; j++)
        sum += a[j] * b[j];
    assert_near(run->dot(a, b, rows), sum, 1e-12);
}

static void check_recurse(const kernels *run, size_t rows) {
    double state[LANES], rho[LANES];
    for (size_t lane = 0; lane < LANES; lane++) {
        state[lane] = b[lane];
        rho[lane] = tanh(a[lane]);
    }
    run->recurse(c, rows, rho, state);
    for (size_t j = 0; j < rows * LANES; j++) {
        b[j % LANES] = rho[j % LANES] * b[j % LANES] + before[j];
        assert_near(c[j], b[j % LANES], 1e-13);
    }
    assert_near(state[5], b[5], 1e-13);
}

/* Three blocks go in, and the errors of the middle one come out. */
static void check_neighbours(const kernels *run, size_t rows) {
    size_t size = rows * LANES;
    double state[LANES], expected[LANES] = {0};
    for (size_t block = 0; block < 3; block++) {
        memset(state, 0, sizeof state);
        run->neighbours(c + block * size, rows, a + block % 2 * size, a + (block + 1) % 2 * size,
                        b + block * LANES, 0.3, state);
    }
    for (size_t j = 0; j < size; j++) {
        double sum = 0.3 * expected[j % LANES];
        size_t middle = LANES + j % LANES;
        for (size_t unit = middle - NEIGHBOURS; unit <= middle + NEIGHBOURS; unit++)
            sum += (unit == middle ? 1 : 0.3) * b[unit] *
                   before[unit / LANES * size + j / LANES * LANES + unit % LANES];
        assert_near(c[2 * size + j], sum, 1e-13);
        expected[j % LANES] = sum;
    }
    for (size_t lane = 0; lane < LANES; lane++)
        assert_near(state[lane], expected[lane], 1e-13);
}

static void check_map(const kernels *run, size_t rows) {
    static const double odd[] = {0,   -0.0, 1,   -1,    0.5, 3,     1e-310,   1e-9,      25,
                                 699, -720, 710, 9.9e5, 1e7, 1e300, INFINITY, -INFINITY, NAN};
    size_t count = 8 * rows * LANES;
    for (size_t j = 0; j < count; j++) {
        a[j] = j % 13 == 0 ? odd[j / 13 % COUNT_OF(odd)] : a[j] * pow(10, (double)(j % 7) - 3);
        b[j] = j % 11 == 0 ? odd[j / 11 % COUNT_OF(odd)] : j % 5 ? b[j] : a[j];
    }
    for (operation op = 0; op < OP_COUNT; op++) {
        run->map(op, c, a, b, count);
        for (size_t j = 0; j < count; j++) {
            double expected = operation_apply(op, a[j], b[j]);
            bool relative = op != OP_SIN && op != OP_COS && isnormal(expected);
            if (isnan(expected))
                assert_true(isnan(c[j]));
            else
                assert_near(relative ? c[j] / expected : c[j], relative ? 1 : expected, 1e-15);
        }
    }
}

static void check_powers(const kernels *run, size_t rows) {
    size_t count = 8 * rows * LANES;
    for (size_t j = 0; j < count; j++) {
        a[j] = j % 2 ? pow((double)j, 3) : pow(fabs(a[j]), 30);
        b[j] = j % 3 ? 1.0 / 3 : b[j];
    }
    run->map(OP_POWER, c, a, b, count);
    for (size_t j = 0; j < count; j++)
        assert_near(c[j], operation_apply(OP_POWER, a[j], b[j]), 0);
}

static double product_at(const row_product *series, size_t row, size_t lane) {
    return series->a[row * series->a_row + lane] *
           series->b[row * series->b_row + (series->b_is_scalar ? 0 : lane)];
}

static void check_fold(const kernels *run, size_t rows) {
    size_t half = (rows + 1) / 2;
    for (int scalar = 0; scalar < 2; scalar++) {
        row_product series = {a, b, 11, scalar ? 3 : 9, scalar};
        run->fold(c, &series, rows);
        for (size_t j = 0; j < half * LANES; j++) {
            size_t row = j / LANES, mirror = rows - 1 - row;
            double near = product_at(&series, row, j % LANES),
                   far = product_at(&series, mirror, j % LANES);
            assert_near(c[j], near + far, 1e-13);
            assert_near(c[half * LANES + j], near - far, 1e-13);
        }
        assert_near(c[2 * half * LANES], before[2 * half * LANES], 0);
    }
}

static void check_running_dots(const kernels *run, size_t rows) {
    run->running_dots(c, a, b, rows);
    for (size_t j = 0; j < rows * LANES; j++)
        assert_near(c[j], (j < LANES ? 0 : c[j - LANES]) + a[j] * b[j], 0);
}

static void check_nearest(const kernels *run, size_t rows) {
    enum { CENTRES = 5 };
    size_t count = rows * LANES;
    for (size_t dimensions = 1; dimensions <= 4; dimensions++) {
        run->nearest(&(nearness){a, b, dimensions, count, 0, 2, c, c + count});
        run->nearest(&(nearness){a, b, dimensions, count, 2, CENTRES, c, c + count});
        for (size_t i = 0; i < count; i++) {
            double distances[CENTRES] = {0};
            size_t best = 0;
            for (size_t centre = 0; centre < CENTRES; centre++) {
                for (size_t k = 0; k < dimensions; k++)
                    distances[centre] += pow(a[k * count + i] - b[centre * dimensions + k], 2);
                best = distances[centre] < distances[best] ? centre : best;
            }
            assert_near(c[i], distances[best], 1e-15);
            assert_near(c[count + i], (double)best, 0);
        }
    }
}

static void check_cholesky(const kernels *run, size_t rows) {
    double gram[LANES][LANES] = {{0}}, limits[LANES] = {0};
    size_t width = smaller(rows, LANES);
    for (size_t k = 0; k < (size_t)LANES * LANES; k++)
        for (size_t t = 0; t < 40; t++)
            gram[k / LANES][k % LANES] += a[t * LANES + k / LANES] * a[t * LANES + k % LANES];
    assert_true(run->invert_cholesky(gram[0], width, limits, c));
    for (size_t k = 0; k < (size_t)LANES * LANES; k++) {
        size_t i = k / LANES, j = k % LANES;
        double sum = 0;
        for (size_t m = 0; m < (size_t)LANES * LANES; m++)
            sum += c[m / LANES * LANES + i] * gram[m / LANES][m % LANES] * c[m % LANES * LANES + j];
        assert_near(sum, i == j && i < width, 1e-14);
        assert_true(i <= j || c[k] == 0);
    }
    limits[width - 1] = gram[width - 1][width - 1];
    assert_false(run->invert_cholesky(gram[0], width, limits, c));
}

static void products(void **state) {
    (void)state;
    for_each_size(check_multiply);
    for_each_size(check_band);
    for_each_size(check_combine);
    for_each_size(check_wave);
    for_each_size(check_moments);
    for_each_size(check_fold);
    for_each_size(check_running_dots);
    for_each_size(check_nearest);
    for_each_size(check_cholesky);
}

static void filters(void **state) {
    (void)state;
    for_each_size(check_recurse);
    for_each_size(check_neighbours);
}

static void operations(void **state) {
    (void)state;
    for_each_size(check_map);
    for_each_size(check_powers);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(products), cmocka_unit_test(filters),
                                       cmocka_unit_test(operations)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
