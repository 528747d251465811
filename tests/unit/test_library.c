/* Properties of the public functions that the algebra promises, on seeded panels. */
#include "unit.h"

#include "expr/size_rule.h"
#include "options/default_rules.h"

#include <scce/scce.h>

enum { MOST_ROWS = 2000, SLOPES = 3, METHODS = 4 };

typedef struct {
    size_t rows, units, unit[MOST_ROWS];
    int64_t time[MOST_ROWS];
    double values[1 + SLOPES][MOST_ROWS];
} sample;

typedef struct {
    scce_model model;
    scce_status status, methods[METHODS];
    scce_summary summary;
    scce_intervals intervals[METHODS];
    scce_test_result tests[3];
} findings;

static const scce_model models[] = {{.knots = 2},
                                    {.knots = 1, .pooling = SCCE_MEAN_GROUP},
                                    {.basis = SCCE_HERMITE, .degree = 4, .linear_only = 4},
                                    {.basis = SCCE_LINEAR},
                                    {.basis = SCCE_LINEAR, .pooling = SCCE_MEAN_GROUP}};

/* Odd seeds give an unbalanced panel with gaps. */
static void make_sample(sample *data, uint64_t seed) {
    enum { PERIODS = 45 };
    stream source = seeded(seed);
    double factors[PERIODS], loadings[1 + SLOPES];
    fill_normal(&source, factors, PERIODS);
    *data = (sample){.units = 11 + stream_below(&source, 25)};
    for (size_t unit = 0; unit < data->units; unit++) {
        fill_normal(&source, loadings, COUNT_OF(loadings));
        for (size_t t = 0; t < PERIODS; t++) {
            if (seed % 2 && unit % 3 && stream_uniform(&source) < 0.1)
                continue;
            size_t row = data->rows++;
            data->unit[row] = unit;
            data->time[row] = (int64_t)t - 7;
            for (size_t v = 0; v <= SLOPES; v++)
                data->values[v][row] =
                    (1 + loadings[v]) * sin(factors[t] * (double)(v + 1)) + stream_normal(&source);
            data->values[0][row] += data->values[1][row] - data->values[2][row];
        }
    }
}

static scce_status make_panel(scce_panel **panel, const sample *data) {
    const double *x[] = {data->values[1], data->values[2], data->values[3]};
    return scce_panel_create(panel, data->rows, data->unit, data->time, data->values[0], SLOPES, x);
}

static findings analyse(const sample *data, const scce_model *model) {
    scce_panel *panel;
    scce_fit *fit;
    findings found = {.model = *model};
    assert_int_equal(make_panel(&panel, data), SCCE_OK);
    found.status = scce_fit_create(&fit, panel, model);
    found.summary = *scce_fit_summary(fit);
    for (scce_se method = 0; method < (scce_se)METHODS; method++)
        found.methods[method] = scce_fit_intervals(
            fit, &(scce_inference){.method = method, .hac_lags = 3, .resamples = 19, .seed = 5},
            &found.intervals[method]);
    for (scce_test test = 0; test <= SCCE_TEST_CD; test++)
        scce_fit_test(fit, test, &found.tests[test]);
    scce_fit_free(fit);
    scce_panel_free(panel);
    return found;
}

/* Slopes become scale * slope + shift, and everything else follows or stays. */
typedef struct {
    double scale[SLOPES], shift[SLOPES];
    bool other_resamples, linear_only;
} effect;

static void assert_effect(const findings *before, const findings *after, const effect *expected) {
    assert_int_equal(before->status, SCCE_OK);
    assert_int_equal(after->summary.rank, before->summary.rank);
    assert_int_equal(after->summary.residual_degrees, before->summary.residual_degrees);
    for (size_t j = 0; j < SLOPES; j++) {
        double scale = expected->scale[j], shift = expected->shift[j];
        assert_near((after->summary.slopes[j] - shift) / scale, before->summary.slopes[j], 1e-8);
        for (size_t m = 0; m < METHODS; m++) {
            const scce_intervals *old = &before->intervals[m], *now = &after->intervals[m];
            bool applies = before->model.pooling == SCCE_POOLED || m >= SCCE_BOOTSTRAP;
            assert_int_equal(before->methods[m], applies ? SCCE_OK : SCCE_NOT_APPLICABLE);
            assert_int_equal(after->methods[m], before->methods[m]);
            assert_true(!applies || (now->se[j] > 0 && now->low[j] < now->high[j]));
            if (!applies || (m == SCCE_BOOTSTRAP && expected->other_resamples))
                continue;
            assert_near(now->se[j] / fabs(scale), old->se[j], 1e-8);
            assert_near((now->low[j] - shift) / scale, scale > 0 ? old->low[j] : old->high[j],
                        1e-8);
        }
    }
    for (size_t test = before->model.basis == SCCE_LINEAR ? SCCE_TEST_CD : 0;
         test < COUNT_OF(before->tests); test++) {
        assert_near(after->tests[test].statistic, before->tests[test].statistic, 1e-7);
        assert_near(after->tests[test].p_value, before->tests[test].p_value, 1e-7);
    }
}

static void check_property(void (*change)(sample *), effect expected) {
    static sample data, changed;
    for (uint64_t seed = 0; seed < 6; seed++) {
        make_sample(&data, seed);
        changed = data;
        change(&changed);
        for (size_t m = 0; m < COUNT_OF(models); m++) {
            if (expected.linear_only && models[m].basis != SCCE_LINEAR &&
                !(models[m].linear_only & 1))
                continue;
            findings before = analyse(&data, &models[m]), after = analyse(&changed, &models[m]);
            assert_effect(&before, &after, &expected);
        }
    }
}

static void renumber_and_reverse(sample *data) {
    static sample old;
    old = *data;
    for (size_t row = 0, from = data->rows - 1; row < data->rows; row++, from--) {
        data->unit[row] = (old.unit[from] + 5) % data->units;
        data->time[row] = old.time[from] + 2000;
        for (size_t v = 0; v <= SLOPES; v++)
            data->values[v][row] = old.values[v][from];
    }
}

static void shift_and_rescale(sample *data) {
    for (size_t row = 0; row < data->rows; row++) {
        data->values[0][row] = 1e3 * data->values[0][row] - 5e6;
        data->values[1][row] = -1e-6 * (data->values[1][row] + 300);
        data->values[2][row] += 1e4;
    }
}

static void add_regressors_to_y(sample *data) {
    for (size_t row = 0; row < data->rows; row++)
        data->values[0][row] += 2 * data->values[1][row] - 0.5 * data->values[3][row];
}

static void order_does_not_matter(void **state) {
    (void)state;
    check_property(renumber_and_reverse, (effect){.scale = {1, 1, 1}, .other_resamples = true});
}

static void units_of_measure_do_not_matter(void **state) {
    (void)state;
    check_property(shift_and_rescale, (effect){.scale = {-1e9, 1e3, 1e3}});
}

/* Adding Xc moves the average of y, so the span stays only where that average enters linearly. */
static void adding_regressors_adds_to_the_slopes(void **state) {
    (void)state;
    static sample data;
    effect expected = {.scale = {1, 1, 1}, .shift = {2, 0, -0.5}, .linear_only = true};
    check_property(add_regressors_to_y, expected);
    make_sample(&data, 1);
    scce_model sieve_of_x = {.knots = 2, .linear_only = 1};
    findings before = analyse(&data, &sieve_of_x);
    add_regressors_to_y(&data);
    findings after = analyse(&data, &sieve_of_x);
    assert_effect(&before, &after, &expected);
}

static void noise_is_never_an_estimate(void **state) {
    (void)state;
    static sample data;
    static const scce_status causes[] = {SCCE_ABSORBED, SCCE_ABSORBED, SCCE_COLLINEAR};
    for (size_t kind = 0; kind <= COUNT_OF(causes); kind++) {
        make_sample(&data, 2);
        for (size_t row = 0; row < data.rows; row++) {
            double mixed = 0.1 * data.values[1][row] - 7 * data.values[2][row] + 1e3;
            data.values[kind < 3 ? 3 : 0][row] = kind == 0   ? 0.1 * (double)data.unit[row]
                                                 : kind == 1 ? sqrt((double)data.time[row] + 9)
                                                             : mixed;
        }
        for (size_t m = 0; m < COUNT_OF(models); m++) {
            findings found = analyse(&data, &models[m]);
            assert_int_equal(found.status, kind < 3 ? causes[kind] : SCCE_OK);
            assert_int_equal(found.methods[SCCE_PESARAN], kind < 3 ? causes[kind] : SCCE_EXACT_FIT);
            assert_true(kind == 3 ||
                        (found.summary.culprit == 2 && isnan(found.summary.slopes[0])));
            assert_true(isnan(found.intervals[SCCE_PESARAN].se[0]) &&
                        isnan(found.tests[0].p_value));
        }
    }
    make_sample(&data, 2);
    assert_int_equal(analyse(&data, &(scce_model){.knots = 8}).status, SCCE_TOO_FEW_PERIODS);
    data.rows = 45;
    assert_int_equal(analyse(&data, models).status, SCCE_TOO_FEW_UNITS);
}

/* Only three units have the last regressor, so some resamples lack it. */
static void the_bootstrap_counts_resamples_that_are_not_identified(void **state) {
    (void)state;
    static sample data;
    scce_panel *panel;
    scce_fit *fit;
    scce_intervals first, again, other;
    make_sample(&data, 4);
    for (size_t row = 0; row < data.rows; row++)
        data.values[3][row] *= data.unit[row] < 3;
    assert_int_equal(make_panel(&panel, &data), SCCE_OK);
    assert_int_equal(scce_fit_create(&fit, panel, models), SCCE_OK);
    scce_inference options = {.method = SCCE_BOOTSTRAP, .seed = 1};
    assert_int_equal(scce_fit_intervals(fit, &options, &first), SCCE_OK);
    scce_fit_intervals(fit, &options, &again);
    options.seed++;
    scce_fit_intervals(fit, &options, &other);
    assert_memory_equal(&first, &again, sizeof first);
    assert_true(fabs(first.se[0] - other.se[0]) > 0);

    /* With one of the three, or none, the average of that regressor is the regressor. */
    double n = (double)data.units, none = pow(1 - 3 / n, n);
    double chance = none + 3 * (pow(1 - 2 / n, n) - none);
    assert_near(((double)first.failed_resamples - 999 * chance) / sqrt(999 * chance * (1 - chance)),
                0, 4);
    scce_fit_free(fit);
    scce_panel_free(panel);
}

static void two_units_get_no_inference(void **state) {
    (void)state;
    static sample data;
    make_sample(&data, 2);
    data.rows = 90;
    for (size_t m = 0; m < COUNT_OF(models); m++) {
        findings found = analyse(&data, &models[m]);
        assert_int_equal(found.status, SCCE_OK);
        assert_int_equal(found.methods[SCCE_PESARAN], SCCE_TOO_FEW_UNITS);
        for (size_t test = 0; test < COUNT_OF(found.tests); test++)
            assert_true(isnan(found.tests[test].p_value));
    }
}

/* The linker sends the library's calls of calloc here. */
static long calls_before_refusal = -1;
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *refusing_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *refusing_calloc(size_t count, size_t size) {
    return calls_before_refusal-- == 0 ? NULL : real_calloc(count, size);
}

/* One number from each kind of inference; `step` counts the intervals, then the tests. */
static scce_status infer(scce_fit *fit, size_t step, double *number) {
    scce_intervals intervals;
    scce_test_result test;
    scce_inference options = {.method = (scce_se)step, .hac_lags = 3, .resamples = 19, .seed = 5};
    scce_status status = step < METHODS ? scce_fit_intervals(fit, &options, &intervals)
                                        : scce_fit_test(fit, (scce_test)(step - METHODS), &test);
    *number = step < METHODS ? intervals.se[0] : test.statistic;
    return status;
}

static void a_refused_allocation_spoils_only_its_own_call(void **state) {
    (void)state;
    static sample data;
    scce_panel *panel;
    make_sample(&data, 3);
    findings clean = analyse(&data, models);
    assert_int_equal(make_panel(&panel, &data), SCCE_OK);
    long refused = 0;
    for (bool reached = true; reached; refused++) {
        scce_fit *fit;
        calls_before_refusal = refused;
        if (scce_fit_create(&fit, panel, models) == SCCE_NO_MEMORY)
            assert_int_equal(scce_fit_create(&fit, panel, models), SCCE_OK);
        for (size_t step = 0; step < METHODS + COUNT_OF(clean.tests); step++) {
            double number;
            if (infer(fit, step, &number) == SCCE_NO_MEMORY)
                assert_int_equal(infer(fit, step, &number), SCCE_OK);
            assert_near(number,
                        step < METHODS ? clean.intervals[step].se[0]
                                       : clean.tests[step - METHODS].statistic,
                        0);
        }
        reached = calls_before_refusal < 0;
        scce_fit_free(fit);
    }
    calls_before_refusal = -1;
    assert_true(refused > 50);
    scce_panel_free(panel);
}

static void bad_arguments_are_refused(void **state) {
    (void)state;
    static sample data;
    scce_panel *panel;
    scce_fit *fit;
    make_sample(&data, 0);
    assert_int_equal(make_panel(&panel, &data), SCCE_OK);
    assert_int_equal(scce_fit_create(&fit, panel, &(scce_model){.knots = SCCE_MAX_KNOTS + 1}),
                     SCCE_BAD_ARGUMENT);
    assert_null(fit);
    scce_panel_free(panel);
    data.values[2][9] = NAN;
    assert_int_equal(make_panel(&panel, &data), SCCE_NOT_FINITE);
    data.time[9] = data.time[3];
    assert_int_equal(make_panel(&panel, &data), SCCE_DUPLICATE_ROW);
    data.unit[9] = data.units + 1;
    assert_int_equal(make_panel(&panel, &data), SCCE_BAD_ARGUMENT);
    assert_null(panel);
    assert_int_equal(scce_default_knots(80), 2);
    assert_int_equal(scce_default_knots(81), 3);
    assert_int_equal(scce_default_hac_lags(100), 4);
}

static void a_panel_reports_its_shape_and_averages(void **state) {
    (void)state;
    const size_t unit[] = {1, 0, 2, 0, 1};
    const int64_t time[] = {9, 9, -2, -2, 4}, ascending[] = {-2, 4, 9};
    const double y[] = {1, 2, 3, 5, 8}, x[] = {10, 30, 0, 1, 7};
    const double expected[][3] = {{4, 8, 1.5}, {0.5, 7, 20}};
    scce_panel *panel;
    assert_int_equal(scce_panel_create(&panel, 5, unit, time, y, 1, (const double *[]){x}),
                     SCCE_OK);
    assert_int_equal(scce_panel_units(panel), 3);
    assert_int_equal(scce_panel_periods(panel), 3);
    assert_memory_equal(scce_panel_times(panel), ascending, sizeof ascending);
    for (size_t variable = 0; variable < 2; variable++) {
        double means[3];
        assert_int_equal(scce_panel_averages(panel, variable, means), SCCE_OK);
        for (size_t t = 0; t < 3; t++)
            assert_near(means[t], expected[variable][t], 1e-14);
    }
    scce_panel_free(panel);
}

/* The library has no formula parser, so it states the programs' default rules again. */
static void default_sizes_equal_the_programs_rules(void **state) {
    (void)state;
    arena memory = {0};
    size_rule knots, lags;
    problem why;
    assert_true(size_rule_parse(&knots, &memory, DEFAULT_KNOT_RULE, 1, &why));
    assert_true(size_rule_parse(&lags, &memory, DEFAULT_HAC_RULE, 1, &why));
    for (size_t periods = 1, value; periods < 60000; periods++) {
        assert_true(size_rule_value(&knots, 10, periods, 100, &value, &why));
        assert_int_equal(scce_default_knots(periods), value);
        assert_true(size_rule_value(&lags, 10, periods, 100, &value, &why));
        assert_int_equal(scce_default_hac_lags(periods), value);
    }
    arena_free(&memory);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(order_does_not_matter),
        cmocka_unit_test(units_of_measure_do_not_matter),
        cmocka_unit_test(adding_regressors_adds_to_the_slopes),
        cmocka_unit_test(noise_is_never_an_estimate),
        cmocka_unit_test(the_bootstrap_counts_resamples_that_are_not_identified),
        cmocka_unit_test(a_panel_reports_its_shape_and_averages),
        cmocka_unit_test(default_sizes_equal_the_programs_rules),
        cmocka_unit_test(two_units_get_no_inference),
        cmocka_unit_test(a_refused_allocation_spoils_only_its_own_call),
        cmocka_unit_test(bad_arguments_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
