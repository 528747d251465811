/* The public headers' promise: threads may share a panel, a table and a specification. */
#include "unit.h"

#include <pthread.h>
#include <scce/analysis.h>

enum { UNITS = 19, PERIODS = 30, ROWS = UNITS * PERIODS, THREADS = 4, ROUNDS = 6 };

static const char *const methods[] = {"cluster", "two_way", "bootstrap"};

static scce_panel *panel;
static scce_table *table;
static scce_spec *specs[COUNT_OF(methods)];

/* A worker may not use cmocka, so it hashes all that it gets, and notes whether any call failed. */
typedef struct {
    size_t number;
    hash found;
    bool failed;
} worker;

static void note(worker *own, const double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        own->found = hash_number(own->found, values[i]);
}

static bool fit_arrays(worker *own, scce_model model) {
    scce_fit *fit;
    double residuals[ROWS];
    bool done = !scce_fit_create(&fit, panel, &model) && !scce_fit_residuals(fit, residuals);
    note(own, residuals, done ? ROWS : 0);
    for (scce_se method = SCCE_CLUSTER; done && method <= SCCE_PESARAN; method++) {
        scce_intervals found;
        done = !scce_fit_intervals(fit, &(scce_inference){method, 0.9, 2, 9, own->number}, &found);
        note(own, found.low, done);
    }
    for (scce_test test = SCCE_TEST_SCORE; done && test <= SCCE_TEST_CD; test++) {
        scce_test_result found;
        done = !scce_fit_test(fit, test, &found);
        note(own, &found.p_value, done);
    }
    scce_fit_free(fit);
    return done;
}

static bool analyse(worker *own, const scce_spec *spec) {
    scce_analysis *analysis;
    const char *report =
        scce_analyse(&analysis, table, spec) ? NULL : scce_analysis_report(analysis, "json");
    const scce_table *estimates = scce_analysis_table(analysis, "estimates");
    bool done = report && estimates && scce_table_rows(estimates) == 10;
    own->found = hash_text(own->found, done ? report : "");
    scce_analysis_free(analysis);
    return done;
}

/* Each takes the models in its own order, so that different work runs side by side. */
static void *work(void *argument) {
    worker *own = argument;
    for (size_t k = own->number; k < own->number + ROUNDS; k++) {
        scce_model model = {.basis = k % 2 ? SCCE_HERMITE : SCCE_SPLINE, .knots = k % 3};
        own->failed |= !fit_arrays(own, model) || !analyse(own, specs[k % COUNT_OF(specs)]);
    }
    return NULL;
}

/* Without our streams, so that the threads are the first to need the library's tables. */
static double noise(size_t key) {
    return (double)(hash_mix(key + 1) >> 11) / 0x1p52 - 1;
}

static void make_data(void) {
    static const char *const names[] = {"unit", "time", "x", "y"};
    static size_t unit[ROWS];
    static int64_t time[ROWS];
    static double columns[4][ROWS];
    for (size_t row = 0; row < ROWS; row++) {
        unit[row] = row / PERIODS;
        time[row] = (int64_t)(row % PERIODS);
        double common = 3 * noise(row % PERIODS) * (1 + noise(PERIODS + unit[row]));
        columns[0][row] = (double)unit[row];
        columns[1][row] = (double)time[row];
        columns[2][row] = common + noise(ROWS + row);
        columns[3][row] = columns[2][row] + sin(common) + noise(ROWS + ROWS + row);
    }
    table = scce_table_create("shared", ROWS);
    for (size_t k = 0; k < COUNT_OF(names); k++)
        assert_int_equal(scce_table_add_numbers(table, names[k], columns[k]), SCCE_OK);
    assert_int_equal(
        scce_panel_create(&panel, ROWS, unit, time, columns[3], 1, (const double *[]){columns[2]}),
        SCCE_OK);
}

static scce_spec *make_spec(const char *method) {
    const char *const settings[][2] = {
        {"unit", "unit"}, {"time", "time"},
        {"y", "y"},       {"x", "x"},
        {"se", method},   {"resamples", "19"},
        {"factors", "2"}, {"estimators", "scce, sccemg, ccep, ccemg, fe, mg, ols, twfe, ife, gfe"}};
    scce_spec *spec = scce_spec_create();
    for (size_t k = 0; k < COUNT_OF(settings); k++)
        assert_int_equal(scce_spec_set(spec, settings[k][0], settings[k][1]), SCCE_OK);
    return spec;
}

static void threads_get_what_one_alone_gets(void **state) {
    (void)state;
    make_data();
    for (size_t k = 0; k < COUNT_OF(specs); k++)
        specs[k] = make_spec(methods[k]);
    pthread_t threads[THREADS];
    static worker together[THREADS];
    for (size_t k = 0; k < THREADS; k++) {
        together[k].number = k;
        assert_int_equal(pthread_create(&threads[k], NULL, work, &together[k]), 0);
    }
    for (size_t k = 0; k < THREADS; k++)
        pthread_join(threads[k], NULL);
    for (size_t k = 0; k < THREADS; k++) {
        worker alone = {.number = k};
        work(&alone);
        assert_false(alone.failed || together[k].failed);
        assert_true(hash_equal(alone.found, together[k].found));
    }
    for (size_t k = 0; k < COUNT_OF(specs); k++)
        scce_spec_free(specs[k]);
    scce_table_free(table);
    scce_panel_free(panel);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(threads_get_what_one_alone_gets)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
