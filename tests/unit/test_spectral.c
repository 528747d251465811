/* Eigenvectors against LAPACK's, and k-means on points whose groups are known. */
#include "unit.h"

#include "algebra/eigen.h"
#include "algebra/k_means.h"

#include <lapacke.h>

enum { LARGEST = 200 };

typedef enum { NOISE, STEEP, TIED, LOW_RANK, SPLIT, TWINS, ZERO, KINDS } spectrum;

static void make_matrix(stream *source, size_t size, spectrum kind, double *out) {
    static double root[LARGEST * LARGEST];
    double strengths[LARGEST];
    for (size_t k = 0; k < size; k++)
        strengths[k] = kind == STEEP ? exp(-(double)k) : 1;
    fill_normal(source, root, size * size);
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j < size; j++) {
            double sum = 0;
            for (size_t k = 0; k < (kind == LOW_RANK ? smaller(2, size) : size); k++)
                sum += root[k * size + i] * root[k * size + j] * strengths[k];
            out[i * size + j] = kind == ZERO                      ? 0
                                : kind == TIED                    ? (i == j) + 1.0
                                : kind == SPLIT && i / 5 != j / 5 ? 0
                                                                  : sum;
        }

    /* Two equal blocks, so that every eigenvalue is double. */
    for (size_t i = size, half = (size + 1) / 2; kind == TWINS && i-- > 0;)
        for (size_t j = 0; j < size; j++)
            out[i * size + j] = i / half == j / half ? out[i % half * size + j % half] : 0;
}

static void check_pairs(const eigenproblem *job, const double *matrix, size_t count, double scale) {
    const column_set *found = &job->vectors;
    for (size_t r = 0; r < count; r++) {
        for (size_t i = 0; i < job->size; i++) {
            double image = 0;
            for (size_t j = 0; j < job->size; j++)
                image += matrix[i * job->size + j] * found->q[j * found->stride + r];
            assert_near((image - job->values[r] * found->q[i * found->stride + r]) / scale, 0,
                        1e-13);
        }
        for (size_t s = 0; s <= r; s++) {
            double overlap = 0;
            for (size_t i = 0; i < job->size; i++)
                overlap += found->q[i * found->stride + r] * found->q[i * found->stride + s];
            assert_near(overlap, r == s, 1e-12);
        }
    }
}

typedef enum { EXACT, NOISY, FOLLOWING } route;

static void check_solution(eigenproblem *job, const double *matrix, size_t count, route way) {
    static double copy[LARGEST * LARGEST];
    double values[LARGEST];
    size_t size = job->size;
    for (size_t i = 0; i < size; i++)
        memcpy(job->matrix + triangle_row(i), matrix + i * size,
               smaller(padded(i + 1), size) * sizeof(double));
    memcpy(copy, matrix, size * size * sizeof *copy);
    assert_int_equal(LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'L', (int)size, copy, (int)size, values),
                     0);
    assert_true(way == EXACT ? eigen_solve(job, count)
                             : eigen_solve_noisy(job, count, way == FOLLOWING));
    double scale = 1 + values[size - 1];
    for (size_t r = 0; r < count; r++)
        assert_near(job->values[r] / scale, values[size - 1 - r] / scale, 1e-13);
    check_pairs(job, matrix, count, scale);
}

static void leading_eigenpairs_are_lapacks(void **state) {
    (void)state;
    static double matrix[LARGEST * LARGEST];
    stream source = seeded(31);
    for (size_t round = 0; round < 70 * (size_t)KINDS; round++) {
        size_t size = 1 + round / KINDS, count = 1 + stream_below(&source, size);
        arena memory = {0};
        eigenproblem job;
        eigen_init(&job, &memory, size, count);
        make_matrix(&source, size, (spectrum)(round % KINDS), matrix);
        check_solution(&job, matrix, count, EXACT);
        arena_free(&memory);
    }
}

/* The second matrix is near the first, or so far that another vector takes the lead. */
static void a_few_of_a_large_matrix_are_lapacks(void **state) {
    (void)state;
    static double matrix[LARGEST * LARGEST];
    static const spectrum kinds[] = {NOISE, STEEP, TIED, LOW_RANK, ZERO};
    stream source = seeded(34);
    for (size_t round = 0; round < 40; round++) {
        size_t size = LARGEST - 4 * round - round % 3, count = 1 + stream_below(&source, size / 32);
        arena memory = {0};
        eigenproblem job;
        eigen_init(&job, &memory, size, count);
        make_matrix(&source, size, kinds[round % COUNT_OF(kinds)], matrix);
        check_solution(&job, matrix, count, NOISY);
        matrix[0] *= 1 + 1e3 * pow(0.01, (double)(round % 8));
        check_solution(&job, matrix, count, FOLLOWING);
        arena_free(&memory);
    }
}

static void clear_groups_are_found(void **state) {
    (void)state;
    stream source = seeded(32);
    for (size_t round = 0; round < 40; round++) {
        size_t groups = 1 + round % 9, count = 3 * groups + round, dimensions = 1 + round % 4;
        arena memory = {0};
        grouping job;
        grouping_init(&job, &memory, count, dimensions, round % 10 ? count : larger(groups - 1, 1));
        for (size_t i = 0; i < count; i++) {
            job.weights[i] = (double)(i / groups % 3);
            for (size_t k = 0; k < dimensions; k++)
                job.points[k * job.stride + i] =
                    (job.weights[i] ? 100 : -777) * (double)(i % groups) + stream_uniform(&source);
        }
        scce_status status = grouping_find(&job, (double)(count * dimensions));
        assert_int_equal(status, job.most < groups ? SCCE_TOO_LARGE : SCCE_OK);
        for (size_t i = groups; !status && i < count; i++)
            assert_true(job.groups == groups && (!job.weights[i] || job.labels[i] == i % groups));
        arena_free(&memory);
    }
}

/* On a lattice many distances tie, and some centres stay while others move. */
static void patches_find_the_same_nearest_centres(void **state) {
    (void)state;
    enum { MOST = 2304, CENTRES = 40 };
    static double points[4 * MOST], centres[4 * CENTRES], found[2][2][MOST];
    stream source = seeded(33);
    for (size_t round = 0; round < 24; round++) {
        size_t count = 1 + round * 100, dimensions = 1 + round % 4, stride = padded(count);
        double grain = round % 3 ? 0.5 : 1e-9;
        for (size_t at = 0; at < dimensions * stride; at++)
            points[at] = grain * rint(stream_normal(&source) / grain);
        nearness plain = {points, centres, dimensions, stride, 0, 0, found[0][0], found[0][1]};
        arena memory = {0};
        patches job;
        patches_init(
            &job, &memory,
            (nearness){points, centres, dimensions, stride, 0, 0, found[1][0], found[1][1]}, count,
            CENTRES);
        patches_sort(&job);
        for (size_t step = 0; step < 2 * (size_t)CENTRES; step++) {
            size_t moved = step < CENTRES ? step : stream_below(&source, CENTRES);
            for (size_t c = moved; c < CENTRES; c += 1 + step % 17)
                for (size_t k = 0; k < dimensions; k++)
                    centres[c * dimensions + k] = grain * rint(stream_normal(&source) / grain);
            plain.end = smaller(step + 1, CENTRES);
            kernels_chosen()->nearest(&plain);
            if (step < CENTRES)
                patches_add_centre(&job, step);
            else
                patches_follow_centres(&job, CENTRES);
            assert_memory_equal(found[0][0], found[1][0], count * sizeof(double));
            assert_memory_equal(found[0][1], found[1][1], count * sizeof(double));
        }
        arena_free(&memory);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(leading_eigenpairs_are_lapacks),
                                       cmocka_unit_test(a_few_of_a_large_matrix_are_lapacks),
                                       cmocka_unit_test(clear_groups_are_found),
                                       cmocka_unit_test(patches_find_the_same_nearest_centres)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
