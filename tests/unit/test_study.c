/* study.h: packets, interruptions and refusals. Its tables are held against the programs' in
 * tests/test_library_studies.py, and refused memory is in test_analysis.c. */
#include "studies.h"

#include "base/clock.h"

#define GRID "[run]\nreplications = 6\n[experiment e]\nN = 8, 9\nT = 20\n"

static void assert_same_report(scce_study *handle, const char *source) {
    scce_study *plain = study_of(source);
    work_through(plain);
    assert_string_equal(scce_study_report(handle, "csv"), scce_study_report(plain, "csv"));
    scce_study_free(plain);
}

static void a_foreign_or_repeated_packet_changes_nothing(void **state) {
    (void)state;
    scce_study *own = study_of(GRID), *twin = study_of(GRID);
    scce_study *other = study_of(GRID "estimators = scce, fe, ccemg\n");
    scce_worker *remote = scce_worker_create(twin), *stranger = scce_worker_create(other);
    scce_packet task, result, other_task, other_result;
    assert_int_equal(scce_study_deal(own, &task), SCCE_OK);
    assert_int_equal(scce_study_deal(other, &other_task), SCCE_OK);
    assert_int_equal(scce_worker_run(stranger, &task, &result), SCCE_BAD_ARGUMENT);
    assert_holds(scce_worker_error(stranger), "does not belong");
    assert_int_equal(scce_worker_run(stranger, &other_task, &other_result), SCCE_OK);
    assert_int_equal(scce_study_enter(own, &other_result), SCCE_BAD_ARGUMENT);
    assert_int_equal(scce_study_enter(own, &task), SCCE_BAD_ARGUMENT);
    assert_int_equal(scce_study_enter(own, &(scce_packet){0}), SCCE_BAD_ARGUMENT);
    assert_int_equal(scce_worker_run(remote, &(scce_packet){0}, &result), SCCE_BAD_ARGUMENT);
    assert_true(scce_study_progress(own) == 0);

    assert_int_equal(scce_worker_run(remote, &task, &result), SCCE_OK);
    assert_int_equal(scce_study_enter(twin, &result), SCCE_BAD_ARGUMENT);
    assert_int_equal(scce_study_enter(own, &result), SCCE_OK);
    double share = scce_study_progress(own);
    assert_true(share > 0 && share < 1);
    assert_holds(scce_study_report(own, "text"), "PARTIAL");
    assert_int_equal(scce_study_enter(own, &result), SCCE_BAD_ARGUMENT);
    assert_holds(scce_study_error(own), "twice");
    assert_true(scce_study_progress(own) == share);
    work_through(own);
    assert_same_report(own, GRID);
    scce_packet *packets[] = {&task, &result, &other_task, &other_result};
    for (size_t k = 0; k < COUNT_OF(packets); k++)
        scce_packet_free(packets[k]);
    scce_worker_free(remote);
    scce_worker_free(stranger);
    scce_study_free(own);
    scce_study_free(twin);
    scce_study_free(other);
}

static int count_and_stop(void *calls) {
    return ++*(int *)calls;
}

/* A watch is first asked a twentieth of a second after the worker first looks at it. So after one
 * task and a pause, it is asked at the first look of the next. */
static void an_interrupted_task_is_dealt_again(void **state) {
    (void)state;
#define SLOW(estimator)                                                                            \
    "[run]\nreplications = 2\n[experiment e]\nN = 12, 13\nT = 14\nresamples = 5\nse = "            \
    "bootstrap\nestimators = " estimator "\n"
    static const char *const sources[] = {SLOW("ccep"), SLOW("ife\nfactors = 2"),
                                          SLOW("ife\nfactors = auto"), SLOW("gfe")};
    for (size_t k = 0; k < COUNT_OF(sources); k++) {
        scce_study *handle = study_of(sources[k]);
        scce_worker *worker = scce_worker_create(handle);
        scce_packet task, result;
        int calls = 0;
        scce_worker_watch(worker, count_and_stop, &calls);
        while (!scce_study_deal(handle, &task) && task.length) {
            int before = calls;
            scce_status status = scce_worker_run(worker, &task, &result);
            assert_int_equal(status, calls > before ? SCCE_INTERRUPTED : SCCE_OK);
            assert_int_equal(scce_study_enter(handle, &result), SCCE_OK);
            assert_int_equal(scce_study_enter(handle, &result), SCCE_BAD_ARGUMENT);
            scce_packet_free(&task);
            scce_packet_free(&result);
            if (calls)
                scce_worker_watch(worker, NULL, NULL);
            else
                clock_sleep(0.06);
        }
        assert_int_equal(calls, 1);
        assert_true(scce_study_progress(handle) == 1);
        assert_same_report(handle, sources[k]);
        scce_worker_free(worker);
        scce_study_free(handle);
    }
}

static void assert_refused(const char *source, const char *cause) {
    scce_study *handle;
    scce_packet task;
    assert_int_equal(scce_study_create(&handle, source, &(scce_study_options){.name = "mine"}),
                     SCCE_BAD_ARGUMENT);
    assert_int_equal(scce_study_deal(handle, &task), SCCE_BAD_ARGUMENT);
    assert_null(scce_worker_create(handle));
    assert_null(scce_study_report(handle, "csv"));
    assert_null(scce_study_table(handle, "summary"));
    assert_holds(scce_study_error(handle), cause);
    scce_study_free(handle);
}

#define DESIGN(beta, regressors)                                                                   \
    "[dgp d]\nbeta = " beta "\n" regressors                                                        \
    "\nu = normal(0, 1)\n[experiment e]\ndgp = d\nN = 5\nT = 20\nlong_run = true\n"

static void a_config_that_cannot_be_used_is_refused_with_its_line(void **state) {
    (void)state;
    assert_refused(NULL, "mine: cannot open");
    assert_refused("", "mine: there is no [experiment");
    assert_refused("\xef\xbb\xbf[run]\r\n\r[experiment e]\r\nN = many\r\n", "mine:4: N: ");
    assert_refused(GRID "[estimator own]\nfunction = own.py:f\n", "function: own.py: cannot open");
    assert_refused(GRID "estimators = none\n",
                   "mine:6: estimators: none is for tests of the panel");
    assert_refused(GRID "estimators = none\ntests = score\n", "mine:7: tests: score needs one of");
    assert_refused(GRID "estimators = none\ntests = adf\nlong_run = true\n", "needs a built-in");
    assert_refused(GRID "long_run = true\n", "mine:6: long_run: no regressor of e1 is a lag of y");
    assert_refused(DESIGN("0.5", "x1 = lag(y)"), "no regressor but y's own past");
    assert_refused(DESIGN("1, 1", "x1 = lag(y)\nx2 = normal(0, 1)"), "lags sum to 1");
}

static void null_and_unknown_arguments_are_refused(void **state) {
    (void)state;
    scce_study *handle = study_of(GRID);
    scce_worker *worker = scce_worker_create(handle);
    scce_packet packet = {0};
    const scce_status statuses[] = {scce_study_create(NULL, GRID, NULL),
                                    scce_study_deal(NULL, &packet),
                                    scce_study_deal(handle, NULL),
                                    scce_study_enter(NULL, &packet),
                                    scce_study_enter(handle, NULL),
                                    scce_worker_run(NULL, &packet, &packet),
                                    scce_worker_run(worker, NULL, &packet),
                                    scce_worker_run(worker, &packet, NULL),
                                    scce_study_show(NULL, "mcse", "true"),
                                    scce_study_show(handle, NULL, "true"),
                                    scce_study_show(handle, "colour", "true"),
                                    scce_study_show(handle, "mcse", "perhaps")};
    for (size_t k = 0; k < COUNT_OF(statuses); k++)
        assert_int_equal(statuses[k], SCCE_BAD_ARGUMENT);
    const void *absent[] = {
        scce_worker_create(NULL),
        scce_study_report(NULL, "csv"),
        scce_study_report(handle, "xml"),
        scce_study_table(NULL, "summary"),
        scce_study_table(handle, NULL),
        scce_study_table(handle, "chairs"),
        scce_study_draw(NULL, &(scce_panel_request){0}),
        scce_study_draw(handle, NULL),
        scce_study_draw(handle, &(scce_panel_request){.units = 7, .periods = 20, .replication = 1}),
        scce_study_draw(handle, &(scce_panel_request){.units = 8, .periods = 20}),
        scce_study_draw(handle,
                        &(scce_panel_request){
                            .units = 8, .periods = 20, .replication = 1, .variables = "nothing"}),
        scce_replications_table(NULL, NULL, 0, 0, 1, 1)};
    for (size_t k = 0; k < COUNT_OF(absent); k++)
        if (absent[k])
            fail_msg("call %zu succeeded", k);
    assert_true(scce_study_progress(NULL) == 0);
    assert_non_null(scce_study_error(NULL));
    assert_non_null(scce_worker_error(NULL));
    scce_worker_watch(NULL, NULL, NULL);
    scce_packet_free(NULL);
    scce_worker_free(NULL);
    scce_study_free(NULL);
    scce_worker_free(worker);
    scce_study_free(handle);
}

static void a_flag_that_is_refused_or_cleared_leaves_no_trace(void **state) {
    (void)state;
    scce_study *handle = study_of(GRID);
    assert_int_equal(scce_study_show(handle, "relative_to", "ccep"), SCCE_OK);
    assert_int_equal(scce_study_show(handle, "quantiles", "true"), SCCE_OK);
    assert_holds(scce_study_report(handle, "text"), "PARTIAL");
    work_through(handle);
    assert_int_equal(scce_study_show(handle, "relative_to", "gfe"), SCCE_BAD_ARGUMENT);
    assert_int_equal(scce_study_show(handle, "term", "x9"), SCCE_BAD_ARGUMENT);
    assert_holds(scce_study_report(handle, "text"), "RMSE / CCEP");
    assert_int_equal(scce_study_show(handle, "relative_to", NULL), SCCE_OK);
    assert_int_equal(scce_study_show(handle, "quantiles", NULL), SCCE_OK);
    assert_same_report(handle, GRID);
    scce_study_free(handle);

    handle =
        study_of("[run]\nkeep = summaries\nreplications = 3\n[experiment e]\nN = 8\nT = 20, 4\n");
    work_through(handle);
    assert_int_equal(scce_study_show(handle, "quantiles", "true"), SCCE_BAD_ARGUMENT);
    assert_null(scce_study_table(handle, "replications"));
    assert_holds(scce_study_error(handle), "keep = summaries");
    scce_study_free(handle);
}

/* Agreeing options count for more than the same experiment, and the first of equals is taken. */
static void a_reference_is_the_most_alike_on_the_same_panels(void **state) {
    (void)state;
#define PANELS "N = 8\nT = 30\n"
    scce_study *handle = study_of("[run]\nreplications = 3\n"
                                  "[experiment a]\n" PANELS "estimators = sccemg\nknots = 0, 1\n"
                                  "[experiment b]\n" PANELS "estimators = sccemg\nknots = 2, 1\n"
                                  "[experiment c]\n" PANELS "estimators = scce\nknots = 2, 1, 3\n"
                                  "[experiment d]\n" PANELS "estimators = scce, sccemg\nknots = 1\n"
                                  "[experiment e]\nN = 9\nT = 30\nestimators = scce\n");
    static const char *const variants[] = {"J=2", "J=1", "J=0", ""};
    work_through(handle);
    scce_study_show(handle, "relative_to", "sccemg");
    scce_table *summary = scce_study_table(handle, "summary");
    for (size_t k = 0; k < COUNT_OF(variants); k++)
        assert_true(text_is(summary, "relative_to_variant", 2 * (4 + k), variants[k]));
    assert_near(number_at(summary, "relative_rmse", 8),
                number_at(summary, "rmse", 8) / number_at(summary, "rmse", 4), 1e-12);
    assert_true(isnan(number_at(summary, "relative_rmse", scce_table_rows(summary) - 1)));
    scce_table_free(summary);
    scce_study_free(handle);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_foreign_or_repeated_packet_changes_nothing),
        cmocka_unit_test(an_interrupted_task_is_dealt_again),
        cmocka_unit_test(a_config_that_cannot_be_used_is_refused_with_its_line),
        cmocka_unit_test(null_and_unknown_arguments_are_refused),
        cmocka_unit_test(a_flag_that_is_refused_or_cleared_leaves_no_trace),
        cmocka_unit_test(a_reference_is_the_most_alike_on_the_same_panels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
