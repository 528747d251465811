/* study.h: getting a study's work done. A packet is a task or a receipt, and then the study's mark.
 */
#include "api/study_tasks.h"

#include "api/study_handle.h"

#include <stdlib.h>

void scce_packet_free(scce_packet *packet) {
    if (!packet)
        return;
    free(packet->words);
    *packet = (scce_packet){0};
}

static bool make_room(scce_packet *packet, size_t length, problem *why) {
    packet->words = calloc(length + 1, sizeof *packet->words);
    return packet->words || NO_MEMORY(why);
}

static void fill_packet(scce_packet *packet, const uint64_t *words, size_t length, uint64_t mark) {
    memcpy(packet->words, words, length * sizeof *words);
    packet->words[length] = mark;
    packet->length = length + 1;
}

static bool has_mark(const scce_packet *packet, size_t head, uint64_t mark) {
    return packet->words && packet->length > head && packet->words[packet->length - 1] == mark;
}

/* A task that cannot be handed over goes back, as if nothing of it had been done. */
static bool deal(scce_study *handle, scce_packet *packet, problem *why) {
    if (!memory_reserve(&handle->dealt, &handle->dealt_capacity, handle->dealt_count + 1,
                        sizeof *handle->dealt))
        return NO_MEMORY(why);
    size_t length = schedule_next(&handle->queue);
    if (!length)
        return true;
    const uint64_t *task = handle->queue.task;
    struct dealt_task cut = {task[TASK_GROUP], task[TASK_FIRST],
                             task[TASK_FIRST] + task[TASK_COUNT]};
    if (!make_room(packet, length, why)) {
        const uint64_t undone[RECEIPT_HEAD] = {[RECEIPT_GROUP] = cut.group,
                                               [RECEIPT_FIRST] = cut.first,
                                               [RECEIPT_NEXT] = cut.first,
                                               [RECEIPT_END] = cut.end,
                                               [RECEIPT_COST] = task[TASK_COST]};
        schedule_settle(&handle->queue, undone, RECEIPT_HEAD, why);
        return false;
    }
    fill_packet(packet, task, length, handle->mark);
    handle->dealt[handle->dealt_count++] = cut;
    return true;
}

scce_status scce_study_deal(scce_study *handle, scce_packet *task) {
    if (task)
        *task = (scce_packet){0};
    if (!handle || !handle->plan || !task)
        return SCCE_BAD_ARGUMENT;
    pthread_mutex_lock(&handle->turn);
    bool dealt = deal(handle, task, &handle->why);
    pthread_mutex_unlock(&handle->turn);
    return dealt ? SCCE_OK : SCCE_NO_MEMORY;
}

static struct dealt_task *find_dealt(const scce_study *handle, const uint64_t *receipt) {
    for (size_t k = 0; k < handle->dealt_count; k++) {
        struct dealt_task *at = &handle->dealt[k];
        if (at->group == receipt[RECEIPT_GROUP] && at->first == receipt[RECEIPT_FIRST] &&
            at->end == receipt[RECEIPT_END])
            return at;
    }
    return NULL;
}

/* The batch comes first, so that a result that is refused changes no schedule. */
static bool enter(scce_study *handle, const scce_packet *result, problem *why) {
    if (!has_mark(result, RECEIPT_HEAD, handle->mark))
        return BAD_INPUT(why, "the result does not belong to this study");
    struct dealt_task *answered = find_dealt(handle, result->words);
    if (!answered)
        return BAD_INPUT(why, "the result came twice, or its task was not dealt here");
    const value_sink sink = {value_store_take, &handle->values};
    size_t length = result->length - 1;
    if (!study_handle_keep_values(handle, why) ||
        (length > RECEIPT_HEAD &&
         !ledger_enter_batch(&handle->ledger, result->words + RECEIPT_HEAD, length - RECEIPT_HEAD,
                             handle->plan->keeps_values ? &sink : NULL, why)) ||
        !schedule_settle(&handle->queue, result->words, length, why))
        return false;
    *answered = handle->dealt[--handle->dealt_count];
    return true;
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

scce_worker *scce_worker_create(const scce_study *handle) {
    scce_worker *made = handle && handle->plan ? calloc(1, sizeof *made) : NULL;
    if (made)
        *made = (scce_worker){.engine = {.plan = handle->plan}, .mark = handle->mark};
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

static bool run_task(scce_worker *worker, const scce_packet *task, scce_packet *result,
                     problem *why) {
    runner *engine = &worker->engine;
    if (!has_mark(task, TASK_HEAD, worker->mark))
        return BAD_INPUT(why, "the task does not belong to this study");
    bool fine = runner_start(engine, task->words, task->length - 1, why);
    for (bool due = false; fine && !due;
         due = interruption_check(&engine->around.watch) || runner_due(engine))
        fine = runner_slice(engine, why);
    size_t length = fine ? runner_pack(engine) : 0;
    if (!fine || !make_room(result, length, why)) {
        /* Its tallies hold a part of the task, which may be run again. */
        runner_free(engine);
        return false;
    }
    fill_packet(result, engine->receipt, length, worker->mark);
    return true;
}

scce_status scce_worker_run(scce_worker *worker, const scce_packet *task, scce_packet *result) {
    if (result)
        *result = (scce_packet){0};
    if (!worker || !task || !result)
        return SCCE_BAD_ARGUMENT;
    interruption *watch = &worker->engine.around.watch;
    watch->happened = false;
    bool done = run_task(worker, task, result, &worker->why);
    return !done ? status_of_problem(&worker->why) : watch->happened ? SCCE_INTERRUPTED : SCCE_OK;
}
