/* Cuts what a ledger lacks into tasks, dearest groups first, shrinking toward the end. The cost
 * model sizes a group's first tasks, and the time that they took sizes the rest. */
#ifndef SCCE_RUN_SCHEDULE_H
#define SCCE_RUN_SCHEDULE_H

#include "study/ledger/ledger.h"
#include "study/run/task.h"

typedef struct {
    const study_ledger *ledger;
    size_t workers;
    arena memory;
    struct group_pace *paces;
    struct pending_span *pending; /* a stack */
    size_t pending_count, pending_capacity;
    uint64_t *task;
    double task_seconds;      /* expected of it */
    double *costs;            /* [output]: seconds for a replication, by the cost model */
    double unassigned;        /* core-seconds, as measured so far */
    double planned, finished; /* by the cost model */
} schedule;

bool schedule_init(schedule *queue, const study_ledger *ledger, size_t workers, problem *why);
void schedule_free(schedule *queue);

/* Leaves the next task in queue->task and returns its length; 0 when all are handed out. */
size_t schedule_next(schedule *queue);

/* Learns from a receipt, and takes back what was not done. Its batch is the caller's to enter. */
bool schedule_settle(schedule *queue, const uint64_t *receipt, size_t length, problem *why);

#endif
