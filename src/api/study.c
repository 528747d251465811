/* study.h: creating a study, and getting its work done. */
#include "api/study_handle.h"
#include "study/plan/cost.h"
#include "study/plan/load.h"
#include "study/plan/ranks.h"
#include "study/run/runner.h"

#include <stdlib.h>

/* As a file is read: without a byte-order mark, and with one kind of line end. */
static void put_plain_lines(text *out, const char *source) {
    source += strncmp(source, "\xef\xbb\xbf", 3) ? 0 : 3;
    for (; *source; source++)
        if (source[0] != '\r' || source[1] != '\n')
            text_add(out, *source == '\r' ? "\n" : source, 1);
}

static bool prepare(scce_study *handle, const char *source, const scce_study_options *options) {
    problem *why = &handle->why;
    text decoded = {0};
    put_plain_lines(&decoded, source);
    recipe origin = {.path = options->name ? options->name : "config",
                     .source = text_string(&decoded),
                     .replications = options->replications,
                     .seed = options->seed ? *options->seed : 0,
                     .has_seed = options->seed != NULL,
                     .shard = 1,
                     .shards = 1};
    study *plan = !decoded.failed || NO_MEMORY(why) ? study_create(&origin, why) : NULL;
    text_free(&decoded);
    handle->values = (value_store){.ledger = &handle->ledger, .keeps_all = true};
    if (plan && cost_check_memory(plan, why) && ranks_try(plan, why) &&
        ledger_init(&handle->ledger, plan, why) &&
        schedule_init(&handle->queue, &handle->ledger, larger(options->workers, 1), why)) {
        handle->plan = plan;
        return true;
    }
    ledger_free(&handle->ledger);
    study_free(plan);
    return false;
}

scce_status scce_study_create(scce_study **made, const char *source,
                              const scce_study_options *options) {
    if (!made)
        return SCCE_BAD_ARGUMENT;
    scce_study *handle = *made = calloc(1, sizeof *handle);
    if (!handle)
        return SCCE_NO_MEMORY;
    pthread_mutex_init(&handle->turn, NULL);
    locale_switch entered = locale_enter();
    bool done = source ? prepare(handle, source, options ? options : &(scce_study_options){0})
                       : BAD_INPUT(&handle->why, "the config is NULL");
    locale_leave(entered);
    return done ? SCCE_OK : status_of_problem(&handle->why);
}

void scce_study_free(scce_study *handle) {
    if (!handle)
        return;
    text_free(&handle->report);
    arena_free(&handle->said.memory);
    arena_free(&handle->values.memory);
    schedule_free(&handle->queue);
    ledger_free(&handle->ledger);
    study_free(handle->plan);
    pthread_mutex_destroy(&handle->turn);
    free(handle);
}

const char *scce_study_error(const scce_study *handle) {
    return handle ? handle->why.message : scce_status_text(SCCE_NO_MEMORY);
}

void scce_packet_free(scce_packet *packet) {
    if (!packet)
        return;
    free(packet->words);
    *packet = (scce_packet){0};
}

static bool fill_packet(scce_packet *packet, const uint64_t *words, size_t length, problem *why) {
    packet->words = length ? malloc(length * sizeof *words) : NULL;
    packet->length = packet->words ? length : 0;
    if (packet->words)
        memcpy(packet->words, words, length * sizeof *words);
    return packet->length == length || NO_MEMORY(why);
}

scce_status scce_study_deal(scce_study *handle, scce_packet *task) {
    if (task)
        *task = (scce_packet){0};
    if (!handle || !handle->plan || !task)
        return SCCE_BAD_ARGUMENT;
    pthread_mutex_lock(&handle->turn);
    bool dealt = fill_packet(task, handle->queue.task, schedule_next(&handle->queue), &handle->why);
    pthread_mutex_unlock(&handle->turn);
    return dealt ? SCCE_OK : SCCE_NO_MEMORY;
}

bool study_handle_keep_values(scce_study *handle, problem *why) {
    if (!handle->plan->keeps_values || handle->values.rows ||
        value_store_init(&handle->values, why))
        return true;
    arena_free(&handle->values.memory);
    handle->values.rows = NULL;
    return false;
}

/* The batch comes first, so that a result that is refused changes no schedule. */
static bool enter(scce_study *handle, const scce_packet *result, problem *why) {
    const value_sink sink = {value_store_take, &handle->values};
    return study_handle_keep_values(handle, why) &&
           (result->length <= RECEIPT_HEAD ||
            ledger_enter_batch(&handle->ledger, result->words + RECEIPT_HEAD,
                               result->length - RECEIPT_HEAD,
                               handle->plan->keeps_values ? &sink : NULL, why)) &&
           schedule_settle(&handle->queue, result->words, result->length, why);
}

scce_status scce_study_enter(scce_study *handle, const scce_packet *result) {
    if (!handle || !handle->plan || !result)
        return SCCE_BAD_ARGUMENT;
    pthread_mutex_lock(&handle->turn);
    scce_status status =
        enter(handle, result, &handle->why) ? SCCE_OK : status_of_problem(&handle->why);
    pthread_mutex_unlock(&handle->turn);
    return status;
}

double scce_study_progress(scce_study *handle) {
    if (!handle || !handle->plan)
        return 0;
    pthread_mutex_lock(&handle->turn);
    double share =
        handle->ledger.missing ? fmin(handle->queue.finished / handle->queue.planned, 1 - 1e-9) : 1;
    pthread_mutex_unlock(&handle->turn);
    return share;
}

struct scce_worker {
    runner engine;
    problem why;
};

scce_worker *scce_worker_create(const scce_study *handle) {
    scce_worker *made = handle && handle->plan ? calloc(1, sizeof *made) : NULL;
    if (made)
        made->engine.plan = handle->plan;
    return made;
}

void scce_worker_free(scce_worker *worker) {
    if (worker)
        runner_free(&worker->engine);
    free(worker);
}

const char *scce_worker_error(const scce_worker *worker) {
    return worker ? worker->why.message : scce_status_text(SCCE_NO_MEMORY);
}

void scce_worker_watch(scce_worker *worker, int (*should_stop)(void *context), void *context) {
    if (worker)
        worker->engine.around.watch = (interruption){.asked = should_stop, .context = context};
}

scce_status scce_worker_run(scce_worker *worker, const scce_packet *task, scce_packet *result) {
    if (result)
        *result = (scce_packet){0};
    if (!worker || !task || !result)
        return SCCE_BAD_ARGUMENT;
    runner *engine = &worker->engine;
    engine->around.watch.happened = false;
    bool fine = runner_start(engine, task->words, task->length, &worker->why);
    for (bool due = false; fine && !due; due = runner_due(engine))
        fine = runner_slice(engine, &worker->why);
    if (!fine || !fill_packet(result, engine->receipt, runner_pack(engine), &worker->why))
        return status_of_problem(&worker->why);
    return engine->around.watch.happened ? SCCE_INTERRUPTED : SCCE_OK;
}
