/* A journal without a results file. tests/test_package_journals.py has scce_mc finish one. */
#include "studies.h"

#include "base/disk.h"
#include "study/journal/logbook.h"
#include "study/plan/load.h"
#include "study/run/director.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#define GRID "[experiment e]\nN = 8, 9\nT = 20\n"

typedef struct {
    study *plan;
    study_ledger ledger;
    logbook *book;
    remarks said;
    problem why;
    size_t values;
} attempt;

static bool count_values(void *state, value_tile tile, const void *values, problem *why) {
    (void)values, (void)why;
    ((attempt *)state)->values += tile.rows * tile.count;
    return true;
}

static bool begin(attempt *run, const char *path, const char *source, uint64_t replications) {
    *run = (attempt){0};
    recipe origin = {
        .path = "config", .source = source, .replications = replications, .shard = 1, .shards = 1};
    run->plan = study_create(&origin, &run->why);
    assert_true(run->plan && ledger_init(&run->ledger, run->plan, &run->why));
    run->book =
        logbook_open(path, &run->ledger, &(value_sink){count_values, run}, &run->said, &run->why);
    return run->book != NULL;
}

static bool save(void *context, uint64_t *batch, size_t length, problem *why) {
    attempt *run = context;
    return logbook_append(run->book, batch, length, why) &&
           ledger_enter_batch(&run->ledger, batch, length, NULL, why);
}

static void compute(attempt *run) {
    run_job job = {.ledger = &run->ledger, .save = save, .context = run};
    assert_true(director_run(&job, NULL, &run->why));
}

static void end(attempt *run) {
    assert_true(logbook_close(run->book, &run->why));
    ledger_free(&run->ledger);
    study_free(run->plan);
    arena_free(&run->said.memory);
}

static void assert_refused(const char *path, const char *source, const char *words) {
    attempt run;
    assert_false(begin(&run, path, source, 6));
    assert_holds(run.why.message, words);
    end(&run);
}

static void write_file(const char *path, const char *words) {
    FILE *file = fopen(path, "w");
    assert_true(file && fputs(words, file) >= 0 && !fclose(file));
}

static void it_resumes_and_extends_but_refuses_another_study(void **state) {
    (void)state;
    attempt run;
    assert_true(begin(&run, "a.h5", GRID, 6));
    compute(&run);
    end(&run);
    assert_refused("a.h5.journal", "[experiment e]\nN = 8\nT = 20\n",
                   "N was '8, 9' and is now '8'");
    assert_refused("a.h5", "[run]\nseed = 77\n" GRID, "and is now 77");
    assert_true(begin(&run, "a.h5.journal", GRID, 10));
    assert_int_equal(run.ledger.missing, 4 * run.plan->output_count);
    assert_int_equal(run.values, 6 * run.plan->row_count);
    assert_int_equal(run.said.count, 0);
    end(&run);
    assert_int_equal(unlink("a.h5.journal"), 0);
}

static void it_spares_other_files(void **state) {
    (void)state;
    write_file("b.csv", "unit,time,y\n1,1,0.5\n");
    assert_refused("b.csv", GRID, "is not a journal");
    write_file("b.h5", "");
    assert_refused("b.journal", GRID, "b.h5, which is finished");
    assert_int_equal(unlink("b.csv") | unlink("b.h5"), 0);
}

static void a_fork_leaves_the_lock_to_its_owner(void **state) {
    (void)state;
    attempt run;
    assert_true(begin(&run, "c.journal", GRID, 6));
    pid_t child = fork();
    if (!child)
        _exit(!logbook_close(run.book, &run.why));
    int status;
    assert_true(waitpid(child, &status, 0) == child && !status);
    assert_true(file_exists("c.h5.lock"));
    assert_refused("c.journal", GRID, "another job is writing");
    end(&run);
    assert_int_equal(unlink("c.journal"), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_resumes_and_extends_but_refuses_another_study),
        cmocka_unit_test(it_spares_other_files),
        cmocka_unit_test(a_fork_leaves_the_lock_to_its_owner),
    };
    char folder[] = "/tmp/scce-logbook-XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) != 0)
        return 1;
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    return failed || rmdir(folder) != 0;
}
