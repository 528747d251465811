#include "study/run/director.h"

#include "study/run/runner.h"
#include "study/run/schedule.h"

/* No task waits behind one of this many seconds, since another worker may be free sooner. */
static const double long_task = 2;

typedef struct {
    size_t tasks;
    bool is_long;
} workload;

struct director {
    const run_job *job;
    crew workers;
    workload *loads;
    schedule queue;
    runner engine;
    size_t workers_left;
    bool stopping, failed;
    problem *why;
};

static void fail(director *run, const problem *cause) {
    if (!run->failed)
        *run->why = *cause;
    run->failed = true;
}

static void deal(director *run, size_t worker, size_t most) {
    workload *load = &run->loads[worker];
    while (!run->stopping && load->tasks < most && !(load->tasks && load->is_long)) {
        size_t length = schedule_next(&run->queue);
        if (!length)
            return;
        *load = (workload){load->tasks + 1, run->queue.task_seconds > long_task};
        run->workers.assign(worker, run->queue.task, length);
    }
}

static void deal_round(director *run, size_t most) {
    for (size_t worker = 0; worker < run->workers.size && run->queue.pending_count; worker++)
        deal(run, worker, most);
}

/* Work that comes back goes first to whoever had run out. */
static void settle(director *run, uint64_t *receipt, size_t length) {
    const run_job *job = run->job;
    bool had_run_out = !run->queue.pending_count;
    problem cause;
    if (!schedule_settle(&run->queue, receipt, length, &cause) ||
        (length > RECEIPT_HEAD &&
         !job->save(job->context, receipt + RECEIPT_HEAD, length - RECEIPT_HEAD, &cause)))
        fail(run, &cause);
    else if (had_run_out)
        deal_round(run, 1);
}

void director_take_receipt(director *run, size_t worker, uint64_t *receipt, size_t length) {
    run->loads[worker].tasks--;
    settle(run, receipt, length);

    deal(run, worker, TASKS_HELD);
}

void director_take_notice(director *run, const failure_notice *notice) {
    if (run->job->on_failure)
        run->job->on_failure(run->job->context, notice);
}

void director_release(director *run, const problem *cause) {
    run->workers_left--;
    if (cause)
        fail(run, cause);
}

static void consider_stopping(director *run) {
    const run_job *job = run->job;
    if (run->stopping ||
        (job->ledger->missing && !run->failed && run->workers_left == run->workers.size &&
         !(job->should_stop && job->should_stop(job->context))))
        return;
    run->stopping = true;
    if (run->workers.size)
        run->workers.halt();
    if (job->ledger->missing && !run->failed && job->on_stop)
        job->on_stop(job->context);
}

/* All but computing. False if nothing arrived. */
static bool attend(director *run) {
    const run_job *job = run->job;
    bool heard = run->workers.size && run->workers.listen(run);
    consider_stopping(run);
    if (!run->stopping && job->on_progress)
        job->on_progress(job->context, fmin(1, run->queue.finished / run->queue.planned));
    return heard;
}

static int attend_meanwhile(void *context) {
    director *run = context;
    attend(run);
    return run->stopping;
}

static void pass_notice(void *context, const failure_notice *notice) {
    director_take_notice(context, notice);
}

static void take_task(director *run) {
    problem cause;
    size_t length = run->stopping || run->workers.takes_all ? 0 : schedule_next(&run->queue);
    if (length && !runner_start(&run->engine, run->queue.task, length, &cause))
        fail(run, &cause);
}

static bool compute(director *run) {
    runner *engine = &run->engine;
    problem cause;
    if (!engine->has_task)
        take_task(run);
    if (!engine->has_task)
        return false;
    if (!run->stopping && !runner_slice(engine, &cause))
        fail(run, &cause);
    if (run->stopping || run->failed || runner_due(engine))
        settle(run, engine->receipt, runner_pack(engine));
    return true;
}

bool director_run(const run_job *job, const crew *workers, problem *why) {
    director run = {.job = job, .workers = workers ? *workers : (crew){0}, .why = why};
    run.workers_left = run.workers.size;
    run.engine = (runner){.plan = job->ledger->plan,
                          .around = {.watch = {.asked = attend_meanwhile, .context = &run},
                                     .timer = job->timer,
                                     .host = job->host,
                                     .on_failure = pass_notice,
                                     .context = &run}};
    bool started =
        schedule_init(&run.queue, job->ledger, run.workers.size + 1, why) &&
        ((run.loads = ARENA_NEW(&run.queue.memory, workload, run.workers.size)) || NO_MEMORY(why));
    if (started) {
        deal_round(&run, 1);
        take_task(&run);
        deal_round(&run, TASKS_HELD);
    }
    for (unsigned naps = 0; started && (!run.stopping || run.workers_left);) {
        bool heard = attend(&run);
        if (compute(&run) || heard)
            naps = 0;
        else if (!run.stopping || run.workers_left)
            clock_nap(&naps);
    }
    runner_free(&run.engine);
    schedule_free(&run.queue);
    return started && !run.failed;
}
