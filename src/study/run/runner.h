/* Works through a task in short slices, and packs its receipt. */
#ifndef SCCE_RUN_RUNNER_H
#define SCCE_RUN_RUNNER_H

#include "study/run/family.h"

/* Set `plan` and `around`, and leave the rest zero. It must then stay where it is. */
typedef struct {
    const study *plan;
    run_context around;
    family work;
    bool has_task;
    uint64_t task[TASK_HEAD], next;
    size_t rows; /* values that are kept of each replication */
    double *values, started;
    uint64_t *receipt;
} runner;

bool runner_start(runner *engine, const uint64_t *task, size_t length, problem *why);
void runner_free(runner *engine);

/* Runs for about a millisecond, or one round if that is longer. An interrupted round is dropped. */
bool runner_slice(runner *engine, problem *why);

/* Whether the task is done, has run out of patience, or was interrupted. */
bool runner_due(const runner *engine);

/* Ends the task. Leaves its receipt in engine->receipt, and returns the length. */
size_t runner_pack(runner *engine);

#endif
