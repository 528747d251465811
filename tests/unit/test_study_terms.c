/* A replication's long-run effects and CD tests are those of a fit of its panel. */
#include "studies.h"

#include "api/study_handle.h"
#include "study/run/piles.h"

#include <inttypes.h>
#include <stdio.h>

enum { UNITS = 9, PERIODS = 44, REPLICATIONS = 2, ROWS = UNITS * (PERIODS + 1) };

#define DYNAMIC(beta)                                                                              \
    "[dgp d]\nbeta = " beta                                                                        \
    "\nburn_in = 9\ntime.f = ar1(0.5, 1)\nunit.g = normal(1, 1)\nx1 = lag(y)\nx2 = g*f + "         \
    "normal(0, 1)\nx3 = lag(x2)\nu = g*f + normal(0, 1)\n[experiment e]\ndgp = d\nN = 9\n"

/* With a period 0, so that the fit takes the lags itself and loses none. */
static scce_table *replay(scce_study *handle, uint64_t replication) {
    static const char *const names[][2] = {
        {"unit", "unit"}, {"time", NULL}, {"y", "x1"}, {"x2", "x3"}};
    scce_table *drawn = scce_study_draw(
        handle,
        &(scce_panel_request){.units = UNITS, .periods = PERIODS, .replication = replication});
    scce_table *data = scce_table_create("replay", ROWS);
    for (size_t c = 0; c < COUNT_OF(names); c++) {
        double values[ROWS];
        for (size_t row = 0; row < ROWS; row++) {
            size_t unit = row / (PERIODS + 1), t = row % (PERIODS + 1);
            values[row] = !names[c][1]
                              ? (double)t
                              : number_at(drawn, names[c][!t], unit * PERIODS + (t ? t - 1 : 0));
        }
        assert_int_equal(scce_table_add_numbers(data, names[c][0], values), SCCE_OK);
    }
    scce_table_free(drawn);
    return data;
}

typedef struct {
    const char *estimator, *se, *option, *value;
} model;

static scce_analysis *fit_replay(scce_study *handle, const model *asked, uint64_t replication) {
    char seed[24];
    snprintf(seed, sizeof seed, "%" PRIu64,
             resampling_seed_of(handle->plan->groups->key, replication - 1));
    const char *const settings[][2] = {{"unit", "unit"},
                                       {"time", "time"},
                                       {"y", "y"},
                                       {"x", "L.y, x2, L.x2"},
                                       {"estimators", asked->estimator},
                                       {"se", asked->se},
                                       {"seed", seed},
                                       {"level", "0.9"},
                                       {asked->option, asked->value}};
    scce_spec *spec = scce_spec_create();
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        assert_int_equal(scce_spec_set(spec, settings[i][0], settings[i][1]), SCCE_OK);
    scce_table *data = replay(handle, replication);
    scce_analysis *analysis;
    if (scce_analyse(&analysis, data, spec))
        fail_msg("%s", scce_analysis_error(analysis));
    scce_table_free(data);
    scce_spec_free(spec);
    return analysis;
}

static void hold_against_fits(const model *asked) {
    static const char *const pairs[][2] = {
        {"se_", "long_run_se"}, {"ci_low_", "long_run_low"}, {"ci_high_", "long_run_high"}};
    char source[1000], name[40];
    snprintf(source, sizeof source,
             "[run]\nreplications = 2\n" DYNAMIC(
                 "0.4, 1, 0.5") "T = 44\nlong_run = true\nlevel = 0.9\ntests = cd\nestimators = "
                                "%s\nse = %s\n%s = %s\n",
             asked->estimator, asked->se, asked->option, asked->value);
    scce_study *handle = study_of(source);
    work_through(handle);
    scce_table *found = scce_study_table(handle, "replications");
    assert_int_equal(scce_table_rows(found), 4 * REPLICATIONS);
    for (size_t r = 0; r < REPLICATIONS; r++) {
        size_t row = (size_t)3 * REPLICATIONS + r;
        scce_analysis *analysis = fit_replay(handle, asked, r + 1);
        const scce_table *fitted = scce_analysis_table(analysis, "estimates");
        assert_true(text_is(found, "term", row, "long_run_x2"));
        assert_near(number_at(found, "beta", row), 2.5, 1e-15);
        assert_near(number_at(found, "estimate", row), number_at(fitted, "long_run", 1), 1e-7);
        for (size_t k = 0; k < COUNT_OF(pairs); k++) {
            snprintf(name, sizeof name, "%s%s", pairs[k][0], asked->se);
            assert_near(number_at(found, name, row), number_at(fitted, pairs[k][1], 1), 1e-7);
        }
        assert_near(number_at(found, "cd", r), number_at(fitted, "cd", 0), 1e-7);
        assert_near(number_at(found, "cd_p", r), number_at(fitted, "cd_p", 0), 1e-7);
        scce_analysis_free(analysis);
    }
    scce_table_free(found);
    scce_study_free(handle);
}

static void effects_and_cd_are_those_of_a_fit(void **state) {
    (void)state;
    static const model models[] = {
        {"ccep", "cluster", "jackknife", "false"}, {"ccep", "two_way", "jackknife", "true"},
        {"ccep", "bootstrap", "resamples", "19"},  {"ccep", "hac", "average_lags", "0"},
        {"ccemg", "pesaran", "average_lags", "2"}, {"ccemg", "pesaran", "jackknife", "true"},
        {"ccemg", "bootstrap", "resamples", "19"}, {"scce", "cluster", "knots", "auto"},
        {"sccemg", "pesaran", "knots", "0"},       {"fe", "bootstrap", "jackknife", "true"},
        {"mg", "two_way", "trend", "true"},        {"ols", "cluster", "jackknife", "false"},
        {"twfe", "bootstrap", "resamples", "19"},  {"ife", "cluster", "factors", "1"},
        {"gfe", "bootstrap", "resamples", "19"}};
    for (size_t k = 0; k < COUNT_OF(models); k++)
        hold_against_fits(&models[k]);
}

static void a_replication_without_a_long_run_is_a_counted_failure(void **state) {
    (void)state;
    enum { COUNT = 80 };
    scce_study *handle = study_of("[run]\nreplications = 80\n" DYNAMIC(
        "0.999, 1, 0.5") "T = 12\nestimators = ols\nlong_run = true\nse = cluster\n");
    work_through(handle);
    scce_table *found = scce_study_table(handle, "replications"),
               *summary = scce_study_table(handle, "summary");
    double explosive = 0;
    for (size_t r = 0; r < COUNT; r++) {
        bool has_none = number_at(found, "estimate", r) >= 1;
        explosive += has_none;
        assert_int_equal(!!isnan(number_at(found, "estimate", (size_t)3 * COUNT + r)), has_none);
    }
    assert_true(explosive > 0 && explosive < COUNT);
    assert_near(number_at(summary, "failed", 0), 0, 0);
    assert_near(number_at(summary, "failed_not_applicable", 3), explosive, 0);
    assert_near(number_at(summary, "failed_cluster", 3), explosive, 0);
    assert_holds(scce_study_report(handle, "text"), "the estimated model has");
    scce_table_free(found);
    scce_table_free(summary);
    scce_study_free(handle);
}

static void true_effects_follow_the_form_of_the_design(void **state) {
    (void)state;
    static const struct {
        const char *design;
        size_t effects;
        double last;
    } forms[] = {{"0.5, 0.25, 2\nx2 = lag(y, 2)\nx3 = normal(0, 1)", 1, 8},
                 {"0.5, 2, 7\nx2 = normal(0, 1)\nx3 = x2 - lag(x2)", 1, 4},
                 {"0.5, 2, 100\nx2 = normal(0, 1)\nx3 = lag(x2)/100", 1, 6},
                 {"0.5, 2, 3\nx2 = normal(0, 1)\nx3 = normal(0, 1)", 2, 6},
                 {"0.5, 0.2, 3\nx2 = lag(y) - lag(y, 2)\nx3 = normal(0, 1)", 1, 6}};
    for (size_t k = 0; k < COUNT_OF(forms); k++) {
        char source[400];
        snprintf(source, sizeof source,
                 "[dgp d]\nx1 = lag(y)\nbeta = %s\nu = normal(0, 1)\n[experiment e]\ndgp = d\nN = "
                 "5\nT = 20\nestimators = fe\nlong_run = true\n",
                 forms[k].design);
        scce_study *handle = study_of(source);
        scce_table *summary = scce_study_table(handle, "summary");
        assert_int_equal(scce_table_rows(summary), 3 + forms[k].effects);
        assert_near(number_at(summary, "beta", 2 + forms[k].effects), forms[k].last, 1e-14);
        scce_table_free(summary);
        scce_study_free(handle);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(effects_and_cd_are_those_of_a_fit),
        cmocka_unit_test(a_replication_without_a_long_run_is_a_counted_failure),
        cmocka_unit_test(true_effects_follow_the_form_of_the_design),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
