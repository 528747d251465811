#include "study/child/trial.h"

#include "study/child/answer.h"
#include "study/plan/cost.h"
#include "study/run/simulation.h"

#include <stdlib.h>

/* A function may fail now and then, so one failure proves nothing. Once it has worked, further
 * cells are tried only for a moment. */
enum { FEWEST_FAILURES = 5, MOST_FAILURES = 50 };
static const double failing_seconds = 5, working_seconds = 0.5;

typedef struct {
    study *plan;
    const own_function *function;
    function_host *host;
    run_context around;
    cell **cells; /* smallest first */
    size_t cell_count, calls, successes;
    double started, seconds_per_value;
    failure_notice first_failure;
    bool returned[FIELD_COUNT + 2 * MOST_FINDINGS]; /* the fields, then the tests and findings */
    remarks *said;
    problem *why;
} trial;

static double observations(const cell *at) {
    return (double)at->units * (double)at->periods;
}

static int smallest_first(const void *a, const void *b) {
    const cell *left = *(cell *const *)a, *right = *(cell *const *)b;
    if (observations(left) != observations(right))
        return observations(left) < observations(right) ? -1 : 1;
    return (left > right) - (left < right);
}

static void keep_first_failure(void *context, const failure_notice *notice) {
    trial *work = context;
    if (!work->first_failure.cause)
        work->first_failure = *notice;
}

static void note_returned(trial *work, const declaration *declared) {
    const child_reply *reply = &work->host->reply;
    size_t terms = declared->terms.count;
    for (size_t k = 0; k < reply->count; k++)
        work->returned[k < FIELD_COUNT * terms ? k / terms : k - FIELD_COUNT * (terms - 1)] |=
            reply->values[k] != ABSENT;
    if (*reply->words)
        REMARK(work->said, REMARK_WARNING,
               "%s:%zu: %s also returns %.300s, which its section does not list under tests or "
               "findings",
               work->function->part->path, work->function->part->line, work->function->method.name,
               reply->words);
}

/* The second call is the one timed, and shows whether the function remembers the first. */
static bool repeat_call(trial *work, simulation *again, cell *at, uint64_t replication) {
    child_reply before = work->host->reply;
    double started = clock_seconds();
    if (!simulation_run(again, replication, 1, work->why))
        return false;
    work->seconds_per_value = (clock_seconds() - started) / observations(at);
    const child_reply *now = &work->host->reply;
    if (!work->around.watch.happened &&
        (now->count != before.count ||
         memcmp(now->values, before.values, now->count * sizeof(double)) != 0))
        REMARK(
            work->said, REMARK_WARNING,
            "%s:%zu: %s gave two answers for the same panel and seed, so its results will depend "
            "on how the work is split. It may keep something between calls, or seed a generator of "
            "its own",
            work->function->part->path, work->function->part->line, work->function->method.name);
    return true;
}

static bool try_cell(trial *work, cell *at, uint64_t replication) {
    uint64_t estimates = cell_estimates(at);
    simulation *once =
        simulation_create(work->plan, at->group, &estimates, 1, &work->around, work->why);
    double started = clock_seconds();
    bool fine = once && simulation_run(once, replication, 1, work->why);
    double seconds = clock_seconds() - started;
    if (fine && !work->around.watch.happened && !once->panels[0].status) {
        work->calls++;
        if (once->values[ROW_STATUS] == SCCE_OK) {
            work->successes++;
            work->seconds_per_value = seconds / observations(at);
            note_returned(work, &at->declared);
            fine = seconds > failing_seconds || repeat_call(work, once, at, replication);
        }
    }
    simulation_free(once);
    return fine;
}

static const declared_measure *own_intervals(const trial *work) {
    for (size_t c = 0; c < work->cell_count; c++) {
        const declaration *declared = &work->cells[c]->declared;
        for (size_t m = 0; m < declared->measure_count; m++)
            if (declared->measures[m].kind == &own_measure)
                return &declared->measures[m];
    }
    return NULL;
}

/* The first thing that the study asks for and no call has returned, or NULL. */
static const char *never_returned(const trial *work) {
    const name_array *tests = &work->function->tests, *findings = &work->function->finding_names;
    const bool *has = work->returned;
    if (own_intervals(work) && has[FIELD_LOW] != has[FIELD_HIGH])
        return has[FIELD_LOW] ? "high" : "low";
    if (own_intervals(work) && !has[FIELD_SE] && !has[FIELD_LOW])
        return "se, nor low and high";
    for (size_t k = 0; k < tests->count + findings->count; k++)
        if (!has[FIELD_COUNT + k])
            return k < tests->count ? tests->names[k] : findings->names[k - tests->count];
    return NULL;
}

static bool goes_on(const trial *work, size_t tries) {
    double spent = clock_seconds() - work->started;
    if (work->around.watch.happened)
        return false;
    if (work->successes && !never_returned(work))
        return tries < work->cell_count && spent < working_seconds;
    return tries < MOST_FAILURES && (tries < FEWEST_FAILURES || spent < failing_seconds);
}

static bool judge(const trial *work) {
    const section *part = work->function->part;
    const setting *named = section_setting(part, "function");
    const failure_notice *first = &work->first_failure;
    if (work->calls && !work->successes) {
        work->host->refusal = *first;
        return BAD_SETTING(work->why, part, named,
                           "%s failed in all of %zu trial calls, first at N = %zu, T = %zu:\n%s",
                           work->function->symbol, work->calls,
                           work->plan->cells[first->cell].units,
                           work->plan->cells[first->cell].periods,
                           *first->words ? text_tail(first->words, 700) : NOT_FINITE_WORDS);
    }
    if (work->calls && never_returned(work))
        return BAD_SETTING(work->why, part, named,
                           "in %zu trial calls, %s returned no %s, which the study asks for",
                           work->successes, work->function->symbol, never_returned(work));
    const declared_measure *intervals = own_intervals(work);
    if (intervals && work->returned[FIELD_LOW] && intervals->options.changed)
        REMARK(work->said, REMARK_WARNING,
               "%s:%zu: the low and high of %s are taken as they are; the function is not told "
               "that level = %g",
               part->path, part->line, work->function->method.name,
               intervals->options.of[OPTION_LEVEL]);
    return true;
}

/* The first failures span the smallest cell to the largest, so that a function that needs more than
 * the smallest is not refused. */
static size_t after_failures(const trial *work, size_t failures) {
    size_t leap = failures % FEWEST_FAILURES, round = failures / FEWEST_FAILURES;
    return leap * (work->cell_count - 1) / (FEWEST_FAILURES - 1) + round;
}

/* Every cell is taken to cost as much for each observation as the last that was tried. */
static bool try_function(trial *work) {
    if (!function_host_load(work->host, work->function, &work->around.watch, work->why))
        return false;
    work->started = clock_seconds();
    for (size_t tries = 0, place = 0; goes_on(work, tries);
         tries++, place = work->successes ? place + 1 : after_failures(work, tries))
        if (!try_cell(work, work->cells[place % work->cell_count], tries))
            return false;
    for (size_t c = 0; work->successes && c < work->cell_count; c++)
        cost_correct(work->cells[c], work->seconds_per_value * observations(work->cells[c]));
    return work->around.watch.happened || judge(work);
}

bool trial_run(study *plan, function_host *host, interruption *watch, remarks *said, problem *why) {
    arena memory = {0};
    cell **cells = ARENA_NEW(&memory, cell *, plan->catalog.function_count ? plan->cell_count : 0);
    bool fine = cells || NO_MEMORY(why);
    for (size_t f = 0; fine && f < plan->catalog.function_count && !watch->happened; f++) {
        trial work = {.plan = plan,
                      .function = &plan->catalog.functions[f],
                      .host = host,
                      .cells = cells,
                      .said = said,
                      .why = why};
        work.around = (run_context){.watch = *watch,
                                    .host = &host->face,
                                    .on_failure = keep_first_failure,
                                    .context = &work};
        for (cell *at = plan->cells; at < plan->cells + plan->cell_count; at++)
            if (at->declared.method == &work.function->method)
                cells[work.cell_count++] = at;
        qsort((void *)cells, work.cell_count, sizeof(cell *), smallest_first);
        fine = !work.cell_count || try_function(&work);
        *watch = work.around.watch;
        hash_map_free(&work.around.noticed);
    }
    arena_free(&memory);
    return fine;
}

const char *trial_interpreters(const function_host *host, arena *memory) {
    const study *plan = host->plan;
    text all = {0};
    for (size_t f = 0; host->functions && f < plan->catalog.function_count; f++) {
        const char *version = host->functions[f].version;
        if (*version)
            text_print(&all, "%s%.60s: %s", all.length ? "; " : "",
                       plan->catalog.functions[f].method.name, version);
    }
    const char *kept =
        plan->origin.attachment_count ? arena_string(memory, text_string(&all)) : NULL;
    text_free(&all);
    return kept;
}
