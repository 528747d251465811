/* study.h: a whole run, on threads of its own. The first prepares it, and then works as the rest.
 */
#include "api/study_failures.h"
#include "api/study_tasks.h"
#include "format/progress_line.h"
#include "study/child/failure.h"
#include "study/child/threads.h"
#include "study/child/trial.h"
#include "study/journal/logbook.h"
#include "study/plan/given.h"
#include "study/plan/review.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

enum { MOST_WORKERS = 1024, STACK_BYTES = 8 << 20 };

struct scce_run {
    scce_study *study;
    size_t workers;
    const char *journal, *replay;
    double started;
    nursery place;
    thread_limit limit;
    pthread_t leader;
    progress_line line;
    atomic_bool stopping;

    /* The rest is shared, in turns. */
    pthread_mutex_t turn;
    pthread_cond_t work_changed, ended;
    logbook *book;
    double share;
    remarks warnings;
    size_t warnings_given;
    hash_map told; /* failures of functions */
    bool has_ended, failed;
    problem why;
};

static void fail(scce_run *run, const problem *cause) {
    if (!run->failed)
        run->why = *cause;
    run->failed = true;
    atomic_store(&run->stopping, true);
    pthread_cond_broadcast(&run->work_changed);
}

static int is_stopping(void *run) {
    return atomic_load(&((scce_run *)run)->stopping);
}

static void note_failure(void *context, const failure_notice *notice) {
    scce_run *run = context;
    text words = {0};
    failure_describe(run->study->plan, notice, &words);
    failure_put_replay(run->study, run->replay, notice, &words);
    text_put(&words, "\nSuch replications are counted, and left out");
    pthread_mutex_lock(&run->turn);
    if (failure_is_new(&run->told, run->study->plan, notice))
        remarks_add(&run->warnings, REMARK_WARNING, text_string(&words));
    pthread_mutex_unlock(&run->turn);
    text_free(&words);
}

/* A task that is out may come back in part, so a worker waits while any is. */
static bool take_task(scce_run *run, scce_packet *task) {
    while (!is_stopping(run)) {
        if (scce_study_deal(run->study, task))
            fail(run, &run->study->why);
        if (task->length || run->failed || !run->study->dealt_count)
            return task->length;
        pthread_cond_wait(&run->work_changed, &run->turn);
    }
    return false;
}

static void save(scce_run *run, const scce_packet *result) {
    size_t length = result->length - 1 - RECEIPT_HEAD;
    problem cause;
    if (scce_study_enter(run->study, result))
        fail(run, &run->study->why);
    else if (run->book && length &&
             !logbook_append(run->book, result->words + RECEIPT_HEAD, length, &cause))
        fail(run, &cause);
    run->share = scce_study_progress(run->study);
    pthread_cond_broadcast(&run->work_changed);
}

static void work(scce_run *run, function_host *host) {
    scce_worker worker = {.engine.plan = run->study->plan, .mark = run->study->mark};
    worker.engine.around = (run_context){.watch = {.asked = is_stopping, .context = run},
                                         .host = &host->face,
                                         .on_failure = note_failure,
                                         .context = run};
    pthread_mutex_lock(&run->turn);
    for (scce_packet task, result; take_task(run, &task);) {
        pthread_mutex_unlock(&run->turn);
        scce_worker_run(&worker, &task, &result);
        pthread_mutex_lock(&run->turn);
        if (result.length)
            save(run, &result);
        else
            fail(run, &worker.why);
        scce_packet_free(&task);
        scce_packet_free(&result);
    }
    pthread_mutex_unlock(&run->turn);
    runner_free(&worker.engine);
    function_host_free(host);
}

static void host_init(function_host *host, const scce_run *run) {
    function_host_init(host, run->study->plan);
    host->nursery = &run->place;
}

static void *follow(void *run) {
    function_host host;
    locale_switch entered = locale_enter();
    host_init(&host, run);
    work(run, &host);
    locale_leave(entered);
    return NULL;
}

static bool start_thread(pthread_t *thread, void *(*body)(void *), scce_run *run) {
    pthread_attr_t manner;
    pthread_attr_init(&manner);
    pthread_attr_setstacksize(&manner, STACK_BYTES);
    bool started = pthread_create(thread, &manner, body, run) == 0;
    pthread_attr_destroy(&manner);
    return started;
}

static void pass_on(scce_run *run, remarks *said) {
    pthread_mutex_lock(&run->turn);
    for (size_t k = 0; k < said->count; k++)
        if (said->items[k].kind == REMARK_WARNING)
            remarks_add(&run->warnings, REMARK_WARNING, said->items[k].words);
    pthread_mutex_unlock(&run->turn);
}

static bool open_journal(scce_run *run, remarks *said, problem *why) {
    scce_study *handle = run->study;
    const value_sink sink = {value_store_take, &handle->values};
    if (!study_handle_keep_values(handle, why))
        return false;
    run->book = logbook_open(run->journal, &handle->ledger,
                             handle->plan->keeps_values ? &sink : NULL, said, why);
    return run->book != NULL;
}

/* The schedule is made again, for what the journal holds and for the functions' measured costs. */
static bool prepare(scce_run *run, function_host *host, remarks *said, problem *why) {
    scce_study *handle = run->study;
    interruption watch = {.asked = is_stopping, .context = run};
    if (!study_review(handle->plan, said, why))
        return false;
    pass_on(run, said);
    if (!trial_run(handle->plan, host, &watch, said, why) ||
        (run->journal && !watch.happened && !open_journal(run, said, why)))
        return false;
    pass_on(run, said);
    schedule_free(&handle->queue);
    return schedule_init(&handle->queue, &handle->ledger, run->workers, why);
}

/* If the system refuses a thread, fewer do the work. */
static void work_together(scce_run *run, function_host *host) {
    pthread_t threads[MOST_WORKERS];
    size_t started = 0;
    while (started + 1 < run->workers && start_thread(&threads[started], follow, run))
        started++;
    work(run, host);
    while (started)
        pthread_join(threads[--started], NULL);
}

/* A problem has no room for a whole traceback. */
static void explain_refusal(scce_run *run, const failure_notice *first, problem *why) {
    text *out = &run->study->refusal;
    why->message[strcspn(why->message, "\n")] = '\0';
    text_print(out, "%s\n%s\n", why->message, *first->words ? first->words : NOT_FINITE_WORDS);
    failure_put_replay(run->study, run->replay, first, out);
}

static void *lead(void *context) {
    scce_run *run = context;
    function_host host;
    remarks said = {0};
    problem cause, later;
    locale_switch entered = locale_enter();
    host_init(&host, run);
    bool fine = prepare(run, &host, &said, &cause);
    if (host.refusal.cause)
        explain_refusal(run, &host.refusal, &cause);
    if (fine)
        work_together(run, &host);
    function_host_free(&host);
    fine = logbook_close(run->book, fine ? &cause : &later) && fine;
    if (!run->study->ledger.missing)
        summary_cautions(&run->study->ledger, &said);
    pass_on(run, &said);
    arena_free(&said.memory);

    pthread_mutex_lock(&run->turn);
    if (!fine)
        fail(run, &cause);
    run->has_ended = true;
    pthread_cond_broadcast(&run->ended);
    pthread_mutex_unlock(&run->turn);
    locale_leave(entered);
    return NULL;
}

/* Better said now than found by the system, which would end the caller hours later. A package holds
 * them twice for a moment. */
static bool values_fit(const study *plan, problem *why) {
    double needed = 2 * sizeof(double) * (double)plan->row_count * (double)plan->share;
    double there = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    return !plan->keeps_values || there <= 0 || needed < there ||
           BAD_INPUT(why,
                     "%s: its single replications would take %.0f GB of memory, and this machine "
                     "has %.0f; write keep = summaries under [run], or use scce_mc",
                     plan->origin.path, ceil(needed / 1e9), floor(there / 1e9));
}

static bool can_run(const scce_study *handle, problem *why) {
    const scce_interpreter *caller = handle->caller;
    const study_catalog *catalog = &handle->plan->catalog;
    if (!handle->may_run)
        return BAD_INPUT(why, "this study was not made to be run");
    if (handle->dealt_count ||
        handle->ledger.missing != handle->plan->share * handle->plan->output_count)
        return BAD_INPUT(why, "this study has been started already");
    if (!values_fit(handle->plan, why))
        return false;
    for (size_t f = 0; f < catalog->function_count; f++)
        if (function_is_given(&catalog->functions[f]) && !(caller && caller->serve))
            return BAD_INPUT(why, "nothing runs the function of %s",
                             catalog->functions[f].method.name);
    return true;
}

/* The fork comes before any thread, and before the journal's lock, which it would inherit. */
static bool start(scce_run *run, problem *why) {
    const scce_study *handle = run->study;
    sigset_t all, callers;
    sigfillset(&all);
    threads_limit(&run->limit);
    pthread_sigmask(SIG_SETMASK, &all, &callers);
    bool started = (!handle->plan->catalog.function_count ||
                    nursery_open(&run->place, handle->plan, handle->caller, why)) &&
                   (start_thread(&run->leader, lead, run) || FAILURE(why, "cannot start a thread"));
    pthread_sigmask(SIG_SETMASK, &callers, NULL);
    return started;
}

static void discard(scce_run *run) {
    nursery_close(&run->place);
    threads_restore(&run->limit);
    hash_map_free(&run->told);
    arena_free(&run->warnings.memory);
    pthread_cond_destroy(&run->ended);
    pthread_cond_destroy(&run->work_changed);
    pthread_mutex_destroy(&run->turn);
    free(run);
}

static scce_run *create(scce_study *handle, const scce_run_options *options) {
    scce_run *run = calloc(1, sizeof *run);
    if (!run)
        return NULL;
    arena *memory = &run->warnings.memory;
    run->study = handle;
    run->workers = smaller(options->workers ? options->workers : threads_cores(), MOST_WORKERS);
    run->journal = options->journal ? arena_string(memory, options->journal) : NULL;
    run->replay = arena_string(memory, options->replay ? options->replay : "draw(config");
    run->started = clock_seconds();
    pthread_mutex_init(&run->turn, NULL);
    pthread_cond_init(&run->work_changed, NULL);
    pthread_cond_init(&run->ended, NULL);
    return run;
}

scce_status scce_run_start(scce_run **made, scce_study *handle, const scce_run_options *options) {
    if (made)
        *made = NULL;
    if (!made || !handle || !handle->plan || !can_run(handle, &handle->why))
        return SCCE_BAD_ARGUMENT;
    text_clear(&handle->refusal);
    scce_run *run = create(handle, options ? options : &(scce_run_options){0});
    if (((run && !run->warnings.memory.failed) || NO_MEMORY(&handle->why)) &&
        start(run, &handle->why)) {
        *made = run;
        return SCCE_OK;
    }
    if (run)
        discard(run);
    return status_of_problem(&handle->why);
}

int scce_run_wait(scce_run *run, double seconds) {
    if (!run)
        return 0;
    struct timespec end;
    clock_gettime(CLOCK_REALTIME, &end);
    double ahead = 1e-9 * (double)end.tv_nsec + fmin(fmax(seconds, 0), 1e9);
    end = (struct timespec){end.tv_sec + (time_t)ahead, (long)(1e9 * (ahead - floor(ahead)))};
    pthread_mutex_lock(&run->turn);
    while (!run->has_ended && pthread_cond_timedwait(&run->ended, &run->turn, &end) == 0)
        continue;
    bool goes_on = !run->has_ended;
    pthread_mutex_unlock(&run->turn);
    return goes_on;
}

const char *scce_run_progress(scce_run *run) {
    if (!run)
        return NULL;
    pthread_mutex_lock(&run->turn);
    run->line = progress_line_of(run->share, clock_seconds() - run->started, true);
    pthread_mutex_unlock(&run->turn);
    return run->line.words;
}

const char *scce_run_warning(scce_run *run) {
    if (!run)
        return NULL;
    pthread_mutex_lock(&run->turn);
    const char *next = run->warnings_given < run->warnings.count
                           ? run->warnings.items[run->warnings_given++].words
                           : NULL;
    pthread_mutex_unlock(&run->turn);
    return next;
}

scce_status scce_run_finish(scce_run *run) {
    if (!run)
        return SCCE_BAD_ARGUMENT;
    pthread_mutex_lock(&run->turn);
    atomic_store(&run->stopping, true);
    pthread_cond_broadcast(&run->work_changed);
    pthread_mutex_unlock(&run->turn);
    pthread_join(run->leader, NULL);
    scce_study *handle = run->study;
    scce_status status = run->failed              ? status_of_problem(&run->why)
                         : handle->ledger.missing ? SCCE_INTERRUPTED
                                                  : SCCE_OK;
    if (run->failed)
        handle->why = run->why;
    else if (status)
        problem_set(&handle->why, EXIT_STOPPED, "the run was stopped");
    discard(run);
    return status;
}
