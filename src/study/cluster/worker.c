#include "study/child/host.h"
#include "study/cluster/mail.h"
#include "study/cluster/roles.h"
#include "study/cluster/stop.h"
#include "study/plan/load.h"
#include "study/plan/ranks.h"
#include "study/run/runner.h"

#include <stdlib.h>

enum { MOST_UNSENT = 4 };

typedef struct {
    study *plan;
    function_host host;
    runner engine;
    letter waiting[TASKS_HELD];
    size_t waiting_count;
    bool working, halted, dismissed;
} worker;

static void send_receipt(worker *state) {
    size_t length = runner_pack(&state->engine);
    mail_send(MASTER, MAIL_RECEIPT, state->engine.receipt, length * sizeof(uint64_t));
}

static void send_notice(void *context, const failure_notice *notice) {
    (void)context;
    mail_send(MASTER, MAIL_NOTICE, notice, sizeof *notice);
}

/* `cause` is NULL unless this rank failed. Only the master reports and sets the exit status. */
static void stop_working(worker *state, const problem *cause) {
    if (!state->working)
        return;
    state->working = false;
    if (state->engine.has_task)
        send_receipt(state);
    mail_send(MASTER, MAIL_BYE, cause, cause ? sizeof *cause : 0);
    function_host_free(&state->host);
}

static void start(worker *state, const letter *got) {
    const uint64_t *ranks = got->words + 2 + got->words[0], *packed = ranks + ranks[-1];
    problem cause = {0};
    state->working = true;
    state->engine.plan = state->plan =
        study_unpack(packed, got->length - (size_t)(packed - got->words),
                     (const char *)(got->words + 1), &cause);
    if (!state->plan) {
        stop_working(state, &cause);
        return;
    }
    for (size_t c = 0; c < smaller(state->plan->cell_count, ranks[-1]); c++)
        cell_settle_rank(&state->plan->cells[c], ranks[c]);
    function_host_init(&state->host, state->plan);
}

static bool read_mail(worker *state) {
    letter got;
    if (!mail_receive(&got))
        return false;
    if (got.tag == MAIL_TASK && state->working && state->waiting_count < TASKS_HELD) {
        state->waiting[state->waiting_count++] = got;
        return true;
    }
    if (got.tag == MAIL_START)
        start(state, &got);
    state->halted |= got.tag == MAIL_STOP;
    state->dismissed |= got.tag == MAIL_LEAVE;
    free(got.words);
    return true;
}

static bool must_stop(const worker *state) {
    return state->halted || state->dismissed || stop_signal();
}

static int listen_meanwhile(void *context) {
    mail_unsent();
    while (read_mail(context))
        continue;
    return must_stop(context);
}

static bool compute(worker *state) {
    runner *engine = &state->engine;
    problem cause = {0};
    bool fine = true;
    if (!engine->has_task) {
        if (!state->waiting_count)
            return false;
        letter task = state->waiting[0];
        memmove(state->waiting, state->waiting + 1, --state->waiting_count * sizeof task);
        fine = runner_start(engine, task.words, task.length, &cause);
        free(task.words);
    }
    if (!fine || !runner_slice(engine, &cause))
        stop_working(state, &cause);
    else if (runner_due(engine))
        send_receipt(state);
    return true;
}

void worker_run(const problem *unfit) {
    worker state = {0};
    state.engine.around = (run_context){.watch = {.asked = listen_meanwhile, .context = &state},
                                        .host = &state.host.face,
                                        .on_failure = send_notice};
    for (unsigned naps = 0; !state.dismissed;) {
        if (unfit || must_stop(&state))
            stop_working(&state, unfit);
        bool may_compute = mail_unsent() <= MOST_UNSENT;
        if (read_mail(&state) || (state.working && may_compute && compute(&state)))
            naps = 0;
        else
            clock_nap(&naps);
    }
    while (state.waiting_count)
        free(state.waiting[--state.waiting_count].words);
    function_host_free(&state.host);
    runner_free(&state.engine);
    study_free(state.plan);
}
