/* study.h: runs, their processes, and packed studies. The packages' checks hold their numbers
 * against the programs'. */
#include "studies.h"

#include "study/child/protocol.h"

#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#define GRID(replications)                                                                         \
    "[run]\nreplications = " replications "\n[experiment e]\nN = 8, 9\nT = 20\nse = cluster\n"

static scce_status run_for(scce_study *handle, const char *journal, double seconds) {
    scce_run *run;
    scce_status status = scce_run_start(&run, handle, &(scce_run_options){3, journal, NULL});
    if (status)
        return status;
    scce_run_wait(run, seconds);
    assert_holds(scce_run_progress(run), "ETA");
    return scce_run_finish(run);
}

static void a_run_continues_its_journal_and_is_packed_whole(void **state) {
    (void)state;
    char journal[] = "/tmp/scce-run-XXXXXX";
    close(mkstemp(journal));
    scce_study *fewer = study_of(GRID("4")), *more = study_of(GRID("9")),
               *plain = study_of(GRID("9")), *copy;
    assert_int_equal(scce_study_pack(fewer, NULL), 0);
    assert_int_equal(run_for(fewer, journal, 1000), SCCE_OK);
    assert_int_equal(run_for(fewer, NULL, 1000), SCCE_BAD_ARGUMENT);
    assert_int_equal(run_for(more, journal, 1000), SCCE_OK);
    unlink(journal);
    work_through(plain);

    size_t length = scce_study_pack(more, NULL);
    uint64_t *words = calloc(length + 1, sizeof *words);
    assert_int_equal(scce_study_pack(more, words), length);
    for (size_t cut = 0; cut < length; cut += 1 + cut / 8) {
        assert_int_equal(scce_study_unpack(&copy, words, cut, NULL), SCCE_BAD_ARGUMENT);
        scce_study_free(copy);
    }
    assert_int_equal(scce_study_unpack(&copy, words, length, NULL), SCCE_OK);
    scce_study_show(copy, "quantiles", "true");
    scce_study_show(plain, "quantiles", "true");
    assert_string_equal(scce_study_report(copy, "csv"), scce_study_report(plain, "csv"));
    assert_int_equal(run_for(copy, NULL, 1000), SCCE_BAD_ARGUMENT);
    assert_holds(scce_study_error(copy), "not made to be run");
    free(words);
    scce_study *all[] = {fewer, more, plain, copy};
    for (size_t k = 0; k < COUNT_OF(all); k++)
        scce_study_free(all[k]);
}

static void what_a_stopped_run_has_not_done_is_missing(void **state) {
    (void)state;
    scce_study *handle = study_of(GRID("50000"));
    assert_int_equal(run_for(handle, NULL, 0), SCCE_INTERRUPTED);
    size_t count = scce_study_values(handle, NULL);
    double *values = calloc(count + 1, sizeof *values);
    scce_study_values(handle, values);
    assert_true(count > 0 && isnan(values[count - 1]));
    free(values);
    scce_study_free(handle);
}

/* Loads, and then ends its process at the first panel. */
static void serve_badly(void *context, size_t function, const char *script,
                        const int *descriptors) {
    const double loaded[REPLY_HEAD] = {0};
    char request;
    if (function == 0 && strstr(script, "serve_given") &&
        write(descriptors[1], loaded, sizeof loaded) > 0 && write(descriptors[2], "b", 1) > 0 &&
        read(descriptors[0], &request, 1) > 0)
        _exit(*(int *)context);
}

static void a_function_that_always_ends_its_process_is_refused_with_its_panel(void **state) {
    (void)state;
    const scce_interpreter caller = {.function_count = 1,
                                     .names = (const char *[]){"mine"},
                                     .versions = (const char *[]){"1"},
                                     .serve = serve_badly,
                                     .context = &(int){7}};
    scce_study *handle;
    assert_int_equal(scce_study_create(&handle, GRID("3") "estimators = fe, mine\n",
                                       &(scce_study_options){.caller = &caller}),
                     SCCE_OK);
    assert_int_equal(run_for(handle, NULL, 1000), SCCE_BAD_ARGUMENT);
    assert_holds(scce_study_error(handle), "config:7: function: mine failed in all");
    assert_holds(scce_study_error(handle), "exited with status 7");
    assert_holds(scce_study_error(handle),
                 "draw(config, N=8, T=20, replication=1, experiment=\"e\")");
    assert_int_equal(waitpid(-1, NULL, WNOHANG), -1);
    scce_study_free(handle);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_run_continues_its_journal_and_is_packed_whole),
        cmocka_unit_test(what_a_stopped_run_has_not_done_is_missing),
        cmocka_unit_test(a_function_that_always_ends_its_process_is_refused_with_its_panel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
