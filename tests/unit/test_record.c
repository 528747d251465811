/* An estimator that is no regression reaches the tables through its descriptor alone. */
#include "studies.h"

#include "base/clock.h"
#include "estimate/record/pile.h"
#include "study/plan/load.h"
#include "study/report/request.h"
#include "study/run/export.h"
#include "study/run/runner.h"
#include "study/run/schedule.h"

#include <stdio.h>
#include <stdlib.h>

enum { UNITS = 3, PERIODS = 7, REPLICATIONS = 60 };

static const char source[] = "[run]\nreplications = 60\n[dgp flat]\nbeta = 0\nx1 = normal(0, 1)\n"
                             "u = uniform(0, 2)\n[experiment e]\ndgp = flat\nN = 3\nT = 7\n"
                             "estimators = extremes, ols\nlevel = 0.7\n";

static double seconds_per_pile;

/* It lists no option, not even the level. */
static const measure first_value = {
    .name = "first", .is_test = true, .hypothesis = "a first value like any other"};

static bool declare_extremes(const declaration_request *asked, arena *memory, declaration *out,
                             problem *why) {
    static const char *const names[] = {"ceiling"};
    static const double truths[] = {2};
    static const finding lowest = {.name = "lowest"};
    (void)asked, (void)memory, (void)why;
    out->terms = (named_numbers){names, truths, 1};
    out->findings = &lowest;
    out->finding_count = 1;
    return true;
}

static bool find_extremes(const panel_pile *pile, outcome *found, problem *why) {
    (void)why;
    for (size_t k = 0; k < pile->count; k++) {
        const double *y = pile->values + k * pile->stride + pile_place(pile, 0).offset;
        found[k].status = found[k].measures->status = SCCE_OK;
        found[k].estimates[0] = found[k].findings[0] = y[0];
        for (size_t i = 0; i < pile->units * pile->periods; i++) {
            found[k].estimates[0] = fmax(found[k].estimates[0], y[i]);
            found[k].findings[0] = fmin(found[k].findings[0], y[i]);
        }
        found[k].measures->test = (scce_test_result){y[0], y[0] / 2};
    }
    clock_sleep(seconds_per_pile);
    return true;
}

static const estimator extremes = {"extremes", "Extremes", declare_extremes, find_extremes,
                                   .measures = (const measure *const[]){&first_value, NULL}};

static study *plan_with_extremes(void) {
    static const estimator *const added[] = {&extremes, NULL};
    problem why;
    study *plan = study_create(
        &(recipe){.path = "config", .source = source, .shard = 1, .shards = 1, .added = added},
        &why);
    if (!plan)
        fail_msg("%s", why.message);
    return plan;
}

/* Returns how many tasks handed some of their work back. */
static size_t fill(study_ledger *ledger, const study *plan, uint64_t patience) {
    schedule queue;
    runner engine = {.plan = plan};
    problem why;
    size_t handed_back = 0;
    assert_true(ledger_init(ledger, plan, &why));
    assert_true(schedule_init(&queue, ledger, 1, &why));
    for (size_t length; (length = schedule_next(&queue));) {
        queue.task[TASK_PATIENCE] = patience;
        assert_true(runner_start(&engine, queue.task, length, &why));
        do
            assert_true(runner_slice(&engine, &why));
        while (!runner_due(&engine));
        length = runner_pack(&engine);
        handed_back += engine.receipt[RECEIPT_NEXT] < engine.receipt[RECEIPT_END];
        assert_true(schedule_settle(&queue, engine.receipt, length, &why));
        assert_true(ledger_enter_batch(ledger, engine.receipt + RECEIPT_HEAD, length - RECEIPT_HEAD,
                                       NULL, &why));
    }
    assert_int_equal(ledger->missing, 0);
    runner_free(&engine);
    schedule_free(&queue);
    return handed_back;
}

typedef struct {
    double bias, rmse, lowest, rejected;
} by_hand;

static by_hand count_by_hand(const study *plan) {
    by_hand means = {0};
    for (uint64_t r = 1; r <= REPLICATIONS; r++) {
        frame panel;
        remarks said = {0};
        problem why;
        export_request asked = {.where = {.units = UNITS, .periods = PERIODS}, .replication = r};
        assert_true(export_panel(plan, &asked, &panel, &said, &why));
        const double *y = frame_find(&panel, "y")->numbers;
        double highest = 0, lowest = 2;
        for (size_t row = 0; row < panel.row_count; row++) {
            highest = y[row] > highest ? y[row] : highest;
            lowest = y[row] < lowest ? y[row] : lowest;
        }
        means.bias += (highest - 2) / REPLICATIONS;
        means.rmse += pow(highest - 2, 2) / REPLICATIONS;
        means.lowest += lowest / REPLICATIONS;
        means.rejected += (double)(y[0] / 2 < 0.3) / REPLICATIONS;
        arena_free(&panel.memory);
        arena_free(&said.memory);
    }
    means.rmse = sqrt(means.rmse);
    return means;
}

static void print_report(const study_ledger *ledger, const char *format, text *out) {
    report_options options;
    problem why;
    report_request asked = {.format = format, .estimator = "extremes"};
    assert_true(report_choose(ledger->plan, "config", &asked, &options, &why));
    assert_true(report_write(ledger, &options, out, &why));
}

/* Of the first row, in a CSV without quotes. */
static double csv_number(const char *csv, const char *name) {
    const char *field = strchr(csv, '\n') + 1;
    for (size_t length;
         (length = strcspn(csv, ",\n")) != strlen(name) || strncmp(csv, name, length) != 0;
         csv += length + 1, field += strcspn(field, ",") + 1)
        assert_int_equal(csv[length], ',');
    return strtod(field, NULL);
}

static void one_descriptor_reaches_the_tables_and_the_csv(void **state) {
    (void)state;
    study *plan = plan_with_extremes();
    study_ledger ledger;
    text csv = {0}, tables = {0};
    char row[100];
    fill(&ledger, plan, UINT64_MAX);
    by_hand right = count_by_hand(plan);
    assert_true(right.rejected > 0 && right.rejected < 1);

    print_report(&ledger, "csv", &csv);
    assert_holds(csv.bytes, ",extremes,ceiling,60,0,");
    assert_near(csv_number(csv.bytes, "beta"), 2, 0);
    assert_near(csv_number(csv.bytes, "bias"), right.bias, 1e-12);
    assert_near(csv_number(csv.bytes, "rmse"), right.rmse, 1e-12);
    assert_near(csv_number(csv.bytes, "mean_lowest"), right.lowest, 1e-12);
    assert_near(csv_number(csv.bytes, "reject_first"), right.rejected, 1e-12);

    print_report(&ledger, "text", &tables);
    assert_holds(tables.bytes, "e: bias and RMSE of ceiling\n         Extremes");
    snprintf(row, sizeof row, "%.4f  %.4f\n", right.bias, right.rmse);
    assert_holds(tables.bytes, row);
    snprintf(row, sizeof row, " %.4f (", right.lowest);
    assert_holds(strstr(tables.bytes, "the means of the findings"), row);
    snprintf(row, sizeof row, " %.3f (", right.rejected);
    assert_holds(strstr(tables.bytes, "tests of a first value like any other at the 30% level"),
                 row);
    text_free(&csv);
    text_free(&tables);
    ledger_free(&ledger);
    study_free(plan);
}

/* A pile outlasts a slice, so the first task cannot end in its first. */
static void a_task_that_overruns_hands_back_work_and_changes_no_tally(void **state) {
    (void)state;
    study *plan = plan_with_extremes();
    study_ledger patient, hasty;
    assert_int_equal(fill(&patient, plan, UINT64_MAX), 0);
    seconds_per_pile = 0.002;
    assert_true(fill(&hasty, plan, 0) > 0);
    seconds_per_pile = 0;
    assert_memory_equal(hasty.tallies, patient.tallies, plan->word_count * sizeof(int64_t));
    ledger_free(&patient);
    ledger_free(&hasty);
    study_free(plan);
}

static void a_row_unlike_the_first_fails_its_frame(void **state) {
    (void)state;
    enum { ALIKE, LONGER, SHORTER, RENAMED, RETYPED, ONE_TOO_MANY, WAYS };
    for (int way = ALIKE; way < WAYS; way++) {
        frame sheet = {.row_count = way == ONE_TOO_MANY ? 1 : 2};
        text csv = {0};
        frame_text(&sheet, "a", "one");
        frame_number(&sheet, "b", 1);
        frame_end_row(&sheet);
        frame_text(&sheet, "a", "two");
        if (way == RETYPED)
            frame_text(&sheet, "b", "2");
        else if (way != SHORTER)
            frame_count(&sheet, way == RENAMED ? "c" : "b", 2);
        if (way == LONGER)
            frame_flag(&sheet, "c", true);
        frame_end_row(&sheet);
        frame_csv(&sheet, &csv);
        assert_int_equal(csv.failed, way != ALIKE);
        assert_string_equal(text_string(&csv), way == ALIKE ? "a,b\none,1\ntwo,2\n" : "");
        text_free(&csv);
        arena_free(&sheet.memory);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_descriptor_reaches_the_tables_and_the_csv),
        cmocka_unit_test(a_task_that_overruns_hands_back_work_and_changes_no_tally),
        cmocka_unit_test(a_row_unlike_the_first_fails_its_frame),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
