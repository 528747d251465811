/* The small numerical parts, and the sizing of tasks. */
#include "unit.h"

#include "algebra/distributions.h"
#include "algebra/orthonormal.h"
#include "algebra/quantiles.h"
#include "algebra/shifts.h"
#include "fit/table/cell.h"
#include "study/plan/load.h"
#include "study/run/schedule.h"
#include "study/tally/exact_sum.h"

#include <stdio.h>
#include <stdlib.h>

static void sums_ignore_order_and_grouping(void **state) {
    (void)state;
    enum { COUNT = 500 };
    stream source = seeded(1);
    for (int spread = 0; spread < 200; spread += 9) {
        double terms[COUNT], largest = 0;
        long double plain = 0;
        int64_t forward[EXACT_WORDS] = {0}, parts[3][EXACT_WORDS] = {{0}};
        for (size_t i = 0; i < COUNT; i++) {
            terms[i] = stream_normal(&source) * exp(spread * (stream_uniform(&source) - 0.5));
            exact_sum_add(forward, terms[i]);
            plain += terms[i];
            largest = fmax(largest, fabs(terms[i]));
        }
        for (size_t i = COUNT; i-- > 0;)
            exact_sum_add(parts[stream_below(&source, 3)], terms[i]);
        exact_sum_merge(parts[1], parts[2]);
        exact_sum_merge(parts[0], parts[1]);
        assert_memory_equal(parts[0], forward, sizeof forward);
        assert_near(exact_sum_value(forward) / largest, (double)plain / largest, 1e-14);
    }
}

/* Every other number is printed from midway between two doubles, where rounding twice errs. */
static void cells_round_as_strtod_does(void **state) {
    (void)state;
    stream source = seeded(2);
    for (int i = 0; i < 200000; i++) {
        double drawn = stream_normal(&source) * exp(4 * stream_normal(&source)), found;
        long double value = i % 2 ? drawn : ((long double)drawn + nextafter(drawn, 0)) / 2;
        char written[80];
        snprintf(written, sizeof written, "%.*Lf", (int)stream_below(&source, 25), value);
        assert_int_not_equal(cell_number(written, &found), NUMBER_NONE);
        assert_near(found, strtod(written, NULL), 0);
    }
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void quantiles_match_a_full_sort(void **state) {
    (void)state;
    enum { MOST = 400 };
    arena memory = {0};
    quantiles sample;
    stream source = seeded(2);
    assert_true(quantiles_init(&sample, &memory, MOST));
    for (size_t count = 1; count < MOST; count += 7) {
        double sorted[MOST + 1] = {0};
        for (size_t i = 0; i < count; i++)
            sorted[i] = sample.values[i] =
                count % 3 ? stream_normal(&source) : (double)stream_below(&source, 3);
        qsort(sorted, count, sizeof *sorted, ascending);
        quantiles_reset(&sample, count);
        for (int round = 0; round < 30; round++) {
            double numerator = (double)stream_below(&source, 18),
                   at = (double)(count - 1) * numerator / 17;
            const double *below = sorted + (size_t)at;
            assert_near(quantiles_at(&sample, numerator, 17),
                        below[0] + (at - floor(at)) * (below[1] - below[0]), 1e-14);
        }
    }
    arena_free(&memory);
}

/* From SciPy. */
static double critical_value(double level, double degrees) {
    return degrees ? student_critical(level, normal_critical(level), degrees)
                   : normal_critical(level);
}

static void critical_values_are_right(void **state) {
    (void)state;
    assert_near(critical_value(0.95, 0), 1.959963984540054, 1e-13);
    assert_near(critical_value(0.95, 1), 12.706204736432095, 1e-8);
    assert_near(critical_value(0.95, 2), 4.302652729911275, 1e-8);
    assert_near(critical_value(0.9, 19), 1.729132811521367, 1e-8);
    assert_near(critical_value(0.99, 312), 2.5916786282191793, 1e-8);
    assert_near(critical_value(0.95, 1001), 1.9623367052808787, 1e-8);
    assert_near(critical_value(0.999, 100000), 3.2906240314119133, 1e-8);
    assert_near(critical_value(0.95, 1.3), 7.500529325562029, 1e-11);
    assert_near(critical_value(0.95, 10.816948), 2.2055380201500663, 1e-11);
    assert_near(critical_value(0.5, 2.5), 0.7850136829923011, 1e-11);
    assert_near(critical_value(0.001, 7.7), 0.0012945584783303108, 1e-11);
    assert_near(critical_value(0.999999, 1.05), 340285.720411157, 1e-11);
    assert_near(critical_value(0.99, 640.5), 2.5835269940827508, 1e-11);
}

/* Both ways must give orthonormal columns that span the originals, and the second their rank. */
static void check_orthonormal(size_t rows, size_t columns, size_t rank, stream *source) {
    enum { STRIDE = 56, MOST_ROWS = 90 };
    static double original[MOST_ROWS * STRIDE], q[MOST_ROWS * STRIDE];
    arena memory = {0};
    orthonormal_space space;
    column_set set = {q, rows, STRIDE, 0};
    assert_true(orthonormal_init(&space, &memory, rows, columns));
    fill_normal(source, original, COUNT_OF(original));
    for (size_t t = 0; t < rows; t++)
        for (size_t j = 1; j < columns; j++)
            original[t * STRIDE + j] =
                original[t * STRIDE + j - 1] +
                (j < rank ? 1e-2 * original[t * STRIDE + j] : original[t * STRIDE]);
    memcpy(q, original, sizeof q);
    assert_int_equal(orthonormal_extend(&space, &set, columns, 1e-10),
                     rank == columns && columns <= rows);
    if (!set.rank) {
        memcpy(q, original, sizeof q);
        orthonormal_reveal(&space, &set, columns, 1e-10);
    }
    assert_int_equal(set.rank, smaller(rank, rows));
    for (size_t j = 0; j < columns; j++) {
        double unexplained = 0;
        for (size_t t = 0; t < rows; t++)
            unexplained += pow(original[t * STRIDE + j], 2);
        for (size_t k = 0; k < set.rank; k++) {
            double own = 0, with_original = 0;
            for (size_t t = 0; t < rows; t++) {
                own += q[t * STRIDE + k] * q[t * STRIDE + j % set.rank];
                with_original += q[t * STRIDE + k] * original[t * STRIDE + j];
            }
            assert_near(own, k == j % set.rank, 1e-14);
            unexplained -= with_original * with_original;
        }
        assert_near(unexplained, 0, 1e-9);
    }
    arena_free(&memory);
}

static void bases_are_orthonormal(void **state) {
    (void)state;
    stream source = seeded(3);
    for (size_t columns = 1; columns < 45; columns += 4) {
        check_orthonormal(89, columns, columns, &source);
        check_orthonormal(53, columns + 2, columns, &source);
        check_orthonormal(columns, columns + 1, columns + 1, &source);
    }
}

static void check_tasks(const char *source) {
    problem why;
    study *plan = study_create(
        &(recipe){.path = "", .source = source, .replications = 100000000, .shard = 1, .shards = 1},
        &why);
    static const size_t rank_counts[] = {1, 48, 8736};
    assert_non_null(plan);
    for (size_t i = 0; plan && i < COUNT_OF(rank_counts); i++) {
        study_ledger ledger;
        schedule queue;
        uint64_t next[4] = {0};
        double tasks = 0;
        assert_true(ledger_init(&ledger, plan, &why));
        assert_true(schedule_init(&queue, &ledger, rank_counts[i], &why));
        double wall_seconds = queue.unassigned / (double)rank_counts[i];
        for (; schedule_next(&queue); tasks++) {
            assert_int_equal(queue.task[TASK_FIRST], next[queue.task[TASK_GROUP]]);
            next[queue.task[TASK_GROUP]] += queue.task[TASK_COUNT];
        }
        for (size_t g = 0; g < COUNT_OF(next); g++)
            assert_int_equal(next[g], plan->share);
        assert_true(tasks > 4 * (double)rank_counts[i]);

        /* Single replications fill a batch, and so end a task, sooner than that. */
        assert_true(tasks / wall_seconds < 5010 || (plan->keeps_values && rank_counts[i] > 1000));
        schedule_free(&queue);
        ledger_free(&ledger);
    }
    study_free(plan);
}

static void tasks_cover_the_work_once_at_any_scale(void **state) {
    (void)state;
    check_tasks("[experiment a]\nN = 20, 300\nT = 20, 300");
    check_tasks("[run]\nkeep = summaries\n[experiment a]\nN = 20, 300\nT = 20, 300");
}

/* The last rows are as many as the transform holds, and the first fewer than the shifts cover. */
static void transformed_shifts_are_the_plain_ones(void **state) {
    (void)state;
    enum { STEP = 3, MOST = STEP * SHIFT_POINTS / 2, COLUMNS = 6 };
    static const size_t row_counts[] = {5, 401, 1000, MOST};
    static double q[MOST * COLUMNS], series[MOST * LANES];
    stream source = seeded(9);
    arena memory = {0};
    shifted_products job;
    shifts_init(&job, &memory, STEP, COLUMNS);
    for (size_t round = 0; round < COUNT_OF(row_counts); round++) {
        size_t rows = row_counts[round], rank = COLUMNS - round;
        fill_normal(&source, q, rows * COLUMNS);
        fill_normal(&source, series, rows * LANES);
        shifts_take_basis(&job, &(column_set){q, rows, COLUMNS, rank});
        shifts_apply(&job, series);
        for (size_t shift = 0; shift < SHIFT_POINTS / 2; shift += 7)
            for (size_t k = 0; k < rank * LANES; k++) {
                size_t column = k / LANES, lane = k % LANES;
                double sum = 0;
                for (size_t t = 0; t < rows; t++)
                    sum +=
                        q[t * COLUMNS + column] * series[(t + shift * STEP) % rows * LANES + lane];
                assert_near(shifts_product(&job, shift, column)[lane], column % 2 ? -sum : sum,
                            1e-12);
            }
    }
    arena_free(&memory);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(sums_ignore_order_and_grouping),
                                       cmocka_unit_test(cells_round_as_strtod_does),
                                       cmocka_unit_test(quantiles_match_a_full_sort),
                                       cmocka_unit_test(critical_values_are_right),
                                       cmocka_unit_test(bases_are_orthonormal),
                                       cmocka_unit_test(transformed_shifts_are_the_plain_ones),
                                       cmocka_unit_test(tasks_cover_the_work_once_at_any_scale)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
