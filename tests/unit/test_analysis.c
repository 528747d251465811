/* The interface by name: lifetimes, refusals and refused memory. Its numbers are held against
 * `scce fit` in tests/test_library.py. A study's refused memory is here too. */
#include "unit.h"

#include "base/text.h"

#include <scce/study.h>

enum { UNITS = 5, PERIODS = 24, ROWS = UNITS * PERIODS };

static size_t allocations_left = SIZE_MAX;

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's names
void *__real_calloc(size_t count, size_t size);
void *__wrap_calloc(size_t count, size_t size) {
    return allocations_left-- ? __real_calloc(count, size) : NULL;
}
// NOLINTEND(bugprone-reserved-identifier)

static scce_table *make_table(void) {
    static const char *const names[UNITS] = {"a", "b", "c", "d", "e"};
    static const char *const levels[] = {"low", "mid", "high"};
    const char *units[ROWS], *kinds[ROWS], *groups[ROWS];
    double times[ROWS], values[2][ROWS];
    stream source = seeded(1);
    fill_normal(&source, values[0], ROWS);
    fill_normal(&source, values[1], ROWS);
    for (size_t row = 0; row < ROWS; row++) {
        units[row] = names[row / PERIODS];
        kinds[row] = levels[row * row / 7 % 3];
        groups[row] = levels[row / PERIODS % 3];
        times[row] = (double)(row % PERIODS);
    }
    units[7] = NULL;
    scce_table *data = scce_table_create("mine", ROWS);
    assert_int_equal(scce_table_add_texts(data, "id", units), SCCE_OK);
    assert_int_equal(scce_table_add_numbers(data, "t", times), SCCE_OK);
    assert_int_equal(scce_table_add_numbers(data, "y", values[0]), SCCE_OK);
    assert_int_equal(scce_table_add_numbers(data, "x", values[1]), SCCE_OK);
    assert_int_equal(scce_table_set_levels(data, levels, 3), SCCE_BAD_ARGUMENT);
    assert_int_equal(scce_table_add_texts(data, "kind", kinds), SCCE_OK);
    assert_int_equal(scce_table_set_levels(data, levels, 3), SCCE_OK);
    assert_int_equal(scce_table_add_texts(data, "group", groups), SCCE_OK);
    return data;
}

static scce_spec *make_spec(void) {
    static const char *const settings[][2] = {
        {"unit", "id"},   {"time", "t"},       {"y", "y"},          {"x", "x"},
        {"knots", "0,1"}, {"se", "bootstrap"}, {"Resamples", "19"}, {"hac-lags", "2"}};
    scce_spec *spec = scce_spec_create();
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        assert_int_equal(scce_spec_set(spec, settings[i][0], settings[i][1]), SCCE_OK);
    return spec;
}

static void an_analysis_outlives_its_inputs(void **state) {
    (void)state;
    scce_table *data = make_table();
    scce_spec *spec = make_spec();
    scce_analysis *analysis;
    assert_int_equal(scce_spec_set(spec, "knots", "2,("), SCCE_BAD_ARGUMENT);
    assert_non_null(strstr(scce_spec_error(spec), "--knots: '('"));
    assert_int_equal(scce_analyse(&analysis, data, spec), SCCE_OK);
    scce_table_free(data);
    scce_spec_free(spec);
    const scce_table *found = scce_analysis_table(analysis, "estimates");
    assert_int_equal(scce_table_rows(found), 4);
    assert_string_equal(scce_table_texts(found, scce_table_find(found, "knots"))[1], "1");
    assert_null(scce_table_numbers(found, scce_table_find(found, "knots")));
    assert_null(scce_table_name(found, scce_table_find(found, "absent")));
    assert_non_null(strstr(scce_analysis_report(analysis, "json"), "\"file\": \"mine\""));
    assert_non_null(strstr(scce_analysis_report(analysis, "text"), "where id is missing (row 8)"));
    assert_null(scce_analysis_report(analysis, "xml"));
    assert_null(scce_analysis_table(analysis, "absent"));
    scce_analysis_free(analysis);
}

static void assert_refused(const scce_table *data, const scce_spec *spec, const char *cause) {
    scce_analysis *analysis;
    assert_int_equal(scce_analyse(&analysis, data, spec), SCCE_BAD_ARGUMENT);
    assert_non_null(strstr(scce_analysis_error(analysis), cause));
    assert_null(scce_analysis_table(analysis, "estimates"));
    assert_non_null(scce_analysis_table(analysis, "messages"));
    scce_analysis_free(analysis);
}

static void what_cannot_be_used_is_refused_with_its_cause(void **state) {
    (void)state;
    scce_table *data = make_table(), *empty = scce_table_create(NULL, 0);
    scce_spec *spec = make_spec(), *blank = scce_spec_create();
    assert_refused(NULL, spec, "NULL");
    assert_refused(data, blank, "--unit COLUMN is needed");
    assert_refused(empty, spec, "no column is named 'id'");
    assert_int_equal(scce_table_add_numbers(data, "z", (double[ROWS]){[3] = INFINITY}), SCCE_OK);
    assert_int_equal(scce_spec_set(spec, "x", "z"), SCCE_OK);
    assert_refused(data, spec, "mine: row 4: column 'z' is infinite");
    assert_int_equal(scce_spec_set(spec, "estimator", "scce"), SCCE_BAD_ARGUMENT);
    assert_non_null(strstr(scce_spec_error(spec), "did you mean 'estimators'"));
    assert_int_equal(scce_spec_set(spec, "x", NULL), SCCE_BAD_ARGUMENT);
    assert_int_equal(scce_table_add_texts(data, "w", NULL), SCCE_BAD_ARGUMENT);
    scce_table_free(data);
    scce_table_free(empty);
    scce_spec_free(spec);
    scce_spec_free(blank);
}

typedef scce_status analyser(scce_analysis **, const scce_table *, const scce_spec *);

static void refuse_each_allocation_of(analyser *analyse, const scce_spec *spec) {
    scce_table *data = make_table();
    scce_analysis *whole, *analysis;
    allocations_left = SIZE_MAX;
    assert_int_equal(analyse(&whole, data, spec), SCCE_OK);
    const char *expected = scce_analysis_report(whole, "csv");
    size_t refusals = 0, needed = SIZE_MAX - allocations_left;
    for (size_t allowed = 0; allowed < needed; allowed++) {
        allocations_left = allowed;
        scce_status status = analyse(&analysis, data, spec);
        const char *report = scce_analysis_report(analysis, "csv");
        allocations_left = SIZE_MAX;
        refusals += !report;
        assert_true(status == SCCE_OK || status == SCCE_NO_MEMORY);
        if (report)
            assert_string_equal(report, expected);
        scce_analysis_free(analysis);
    }
    assert_true(refusals > 100);
    scce_analysis_free(whole);
    scce_table_free(data);
}

static void refuse_each_allocation(const scce_spec *spec) {
    refuse_each_allocation_of(scce_analyse, spec);
}

static void so_it_is_in_the_tests_of_a_panel(void **state) {
    (void)state;
    static const char *const settings[][2] = {{"unit", "id"}, {"time", "t"}, {"null_draws", "19"}};
    scce_spec *fit = scce_spec_create(), *diagnosis = scce_spec_create();
    for (size_t i = 0; i < 2 * COUNT_OF(settings); i++)
        assert_int_equal(
            scce_spec_set(i % 2 ? fit : diagnosis, settings[i / 2][0], settings[i / 2][1]),
            SCCE_OK);
    assert_int_equal(scce_spec_set(diagnosis, "variables", "y, x"), SCCE_OK);
    refuse_each_allocation_of(scce_diagnose, diagnosis);
    assert_false(scce_spec_set(fit, "y", "y") || scce_spec_set(fit, "x", "x") ||
                 scce_spec_set(fit, "balanced", "true") ||
                 scce_spec_set(fit, "estimators", "ccemg") ||
                 scce_spec_set(fit, "tests", "homogeneity, homogeneity_hac, cd_star, cips"));
    refuse_each_allocation(fit);
    scce_spec_free(fit);
    scce_spec_free(diagnosis);
}

static void any_refused_allocation_is_reported_or_harmless(void **state) {
    (void)state;
    static const char *const changes[][2] = {{"estimators", "ife,gfe"},
                                             {"se", "adjusted"},
                                             {"factors", "1"},
                                             {"bias_correction", "true"}};
    scce_spec *spec = make_spec();
    refuse_each_allocation(spec);
    for (size_t i = 0; i < COUNT_OF(changes); i++)
        assert_int_equal(scce_spec_set(spec, changes[i][0], changes[i][1]), SCCE_OK);
    refuse_each_allocation(spec);
    assert_int_equal(scce_spec_set(spec, "balanced", "true"), SCCE_OK);
    refuse_each_allocation(spec);
    scce_spec_free(spec);
}

/* NULL if a step fails. */
static const char *line_up(scce_lineup *columns, const scce_table *entries) {
    bool failed = scce_lineup_add(columns, entries, "One") ||
                  scce_lineup_add(columns, entries, NULL) ||
                  scce_lineup_set(columns, "below", "se,ci,p") ||
                  scce_lineup_set(columns, "rename.y", "$\\beta$");
    return failed ? NULL : scce_lineup_report(columns, "latex");
}

static void a_lineup_refuses_other_tables_and_survives_any_refused_allocation(void **state) {
    (void)state;
    allocations_left = SIZE_MAX;
    scce_table *data = make_table();
    scce_spec *spec = make_spec();
    scce_analysis *analysis;
    assert_int_equal(scce_analyse(&analysis, data, spec), SCCE_OK);
    const scce_table *entries = scce_analysis_table(analysis, "entries");
    scce_lineup *whole = scce_lineup_create();
    assert_int_equal(scce_lineup_add(whole, data, NULL), SCCE_BAD_ARGUMENT);
    assert_null(scce_lineup_report(whole, "text"));
    assert_string_equal(scce_lineup_error(whole), "the table has no fit");
    allocations_left = SIZE_MAX;
    const char *expected = line_up(whole, entries);
    size_t refusals = 0, needed = SIZE_MAX - allocations_left;
    assert_non_null(expected);
    for (size_t allowed = 0; allowed < needed; allowed++) {
        allocations_left = allowed;
        scce_lineup *columns = scce_lineup_create();
        const char *report = line_up(columns, entries);
        allocations_left = SIZE_MAX;
        refusals += !report;
        if (report)
            assert_string_equal(report, expected);
        else
            assert_non_null(strstr(scce_lineup_error(columns), "out of memory"));
        scce_lineup_free(columns);
    }
    assert_true(refusals > 10);
    scce_lineup_free(whole);
    scce_analysis_free(analysis);
    scce_spec_free(spec);
    scce_table_free(data);
}

/* Repeats a step of the work that lacked memory, since only one allocation is refused. */
static void finish_study(scce_study *handle) {
    scce_worker *worker = scce_worker_create(handle);
    worker = worker ? worker : scce_worker_create(handle);
    scce_packet task, result;
    while (scce_study_progress(handle) < 1) {
        if (scce_study_deal(handle, &task) == SCCE_NO_MEMORY)
            continue;
        if (scce_worker_run(worker, &task, &result) == SCCE_NO_MEMORY)
            assert_int_equal(scce_worker_run(worker, &task, &result), SCCE_OK);
        if (scce_study_enter(handle, &result) == SCCE_NO_MEMORY)
            assert_int_equal(scce_study_enter(handle, &result), SCCE_OK);
        scce_packet_free(&task);
        scce_packet_free(&result);
    }
    scce_worker_free(worker);
}

typedef enum {
    CREATING,
    WORKING,
    READING_CSV,
    READING_TEXT,
    REPLICATIONS,
    MESSAGES,
    DRAWING,
    STEPS
} study_step;

static scce_status create_study(scce_study **handle) {
    return scce_study_create(handle,
                             "[run]\nreplications = 2\n[dgp d]\nbeta = 0.5, 1\nx1 = lag(y)\nx2 = "
                             "normal(0, 1)\nu = normal(0, 1)\n[experiment e]\ndgp = d\nN = 5\nT = "
                             "30\nestimators = scce\nknots = auto\nlong_run = true\nse = "
                             "bootstrap\nresamples = 5\nalternatives = 1\ntests = cd, adf, score\n",
                             NULL);
}

static bool make_anew(study_step step, size_t allowed, text *out) {
    scce_study *handle;
    allocations_left = step == CREATING ? allowed : SIZE_MAX;
    scce_status status = create_study(&handle);
    if (step == WORKING) {
        allocations_left = allowed;
        finish_study(handle);
    }
    size_t left = allocations_left;
    allocations_left = SIZE_MAX;
    assert_true(status == SCCE_OK || status == SCCE_NO_MEMORY);
    text_put(out, status ? "" : scce_study_report(handle, "csv"));
    scce_study_free(handle);
    allocations_left = left;
    return !status;
}

/* Allows that many allocations before the one that is refused. False if it lacked memory. */
static bool take_step(scce_study *finished, study_step step, size_t allowed, text *out) {
    if (step == CREATING || step == WORKING)
        return make_anew(step, allowed, out);
    allocations_left = allowed;
    if (step == READING_CSV || step == READING_TEXT) {
        const char *report = scce_study_report(finished, step == READING_CSV ? "csv" : "text");
        text_put(out, report ? report : "");
        return report != NULL;
    }
    scce_table *made =
        step == DRAWING
            ? scce_study_draw(finished,
                              &(scce_panel_request){.units = 5, .periods = 30, .replication = 1})
            : scce_study_table(finished, step == MESSAGES ? "messages" : "replications");
    bool was_made = made != NULL;
    if (was_made)
        text_print(out, "%zu by %zu", scce_table_rows(made), scce_table_columns(made));
    scce_table_free(made);
    return was_made;
}

static void a_study_reports_or_survives_any_refused_allocation(void **state) {
    (void)state;
    scce_study *finished;
    text expected = {0}, found = {0};
    size_t refusals = 0;
    allocations_left = SIZE_MAX;
    assert_int_equal(create_study(&finished), SCCE_OK);
    finish_study(finished);
    assert_int_equal(scce_study_show(finished, "relative_to", "scce"), SCCE_OK);
    for (study_step step = CREATING; step < STEPS; step++, text_clear(&expected)) {
        assert_true(take_step(finished, step, SIZE_MAX, &expected));
        size_t needed = SIZE_MAX - allocations_left;
        for (size_t allowed = 0; allowed < needed; allowed++, text_clear(&found)) {
            bool whole = take_step(finished, step, allowed, &found);
            allocations_left = SIZE_MAX;
            refusals += !whole;
            if (whole)
                assert_string_equal(text_string(&found), text_string(&expected));
            else if (step > WORKING)
                assert_string_equal(scce_study_error(finished), "out of memory");
        }
    }
    assert_true(refusals > 100);
    scce_study_free(finished);
    text_free(&expected);
    text_free(&found);
}

static void a_model_with_dummies_and_clusters_survives_any_refused_allocation(void **state) {
    (void)state;
    static const char *const settings[][2] = {
        {"y", "D.y"},         {"x", "L.y, kind, F.x"}, {"estimators", "ccep,mg"},
        {"averages_of", "y"}, {"average_lags", "1"},   {"where", "t > 0"},
        {"sample", "t > 3"},  {"cluster", "group"},    {"wald", "kind=mid = kind=high"}};
    scce_spec *spec = make_spec();
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        assert_int_equal(scce_spec_set(spec, settings[i][0], settings[i][1]), SCCE_OK);
    refuse_each_allocation_of(scce_analyse, spec);
    assert_int_equal(scce_spec_set(spec, "se", "cluster"), SCCE_OK);
    refuse_each_allocation_of(scce_analyse, spec);
    scce_spec_free(spec);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_model_with_dummies_and_clusters_survives_any_refused_allocation),
        cmocka_unit_test(an_analysis_outlives_its_inputs),
        cmocka_unit_test(what_cannot_be_used_is_refused_with_its_cause),
        cmocka_unit_test(any_refused_allocation_is_reported_or_harmless),
        cmocka_unit_test(so_it_is_in_the_tests_of_a_panel),
        cmocka_unit_test(a_lineup_refuses_other_tables_and_survives_any_refused_allocation),
        cmocka_unit_test(a_study_reports_or_survives_any_refused_allocation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
