/* The run loop: deals tasks, works on some itself, and saves every result, until the ledger is
 * complete or the run is stopped. */
#ifndef SCCE_RUN_DIRECTOR_H
#define SCCE_RUN_DIRECTOR_H

#include "study/ledger/ledger.h"
#include "study/run/simulation.h"

typedef struct director director;

/* A worker has the next task at hand while it works on a short one. */
enum { TASKS_HELD = 2 };

/* Workers elsewhere, numbered from 0. */
typedef struct {
    size_t size;
    bool takes_all; /* so the director only deals */
    void (*assign)(size_t worker, const uint64_t *task, size_t length);
    void (*halt)(void);

    /* Passes what has arrived to the three functions below. False if there was nothing. */
    bool (*listen)(director *run);
} crew;

typedef struct {
    const study_ledger *ledger;
    pile_host *host;
    stopwatch *timer;

    /* Enters a batch in the ledger, and wherever else it is kept. */
    bool (*save)(void *context, uint64_t *batch, size_t length, problem *why);

    /* These may be NULL. The first two are called often, also during a long replication; `share` is
     * how much of this run's work is saved. `on_stop` is called if the run is cut short, before
     * waiting for the workers. */
    bool (*should_stop)(void *context);
    void (*on_progress)(void *context, double share);
    void (*on_stop)(void *context);
    void (*on_failure)(void *context, const failure_notice *notice);
    void *context;
} run_job;

/* `workers` may be NULL. False if it or any of them failed. */
bool director_run(const run_job *job, const crew *workers, problem *why);

void director_take_receipt(director *run, size_t worker, uint64_t *receipt, size_t length);
void director_take_notice(director *run, const failure_notice *notice);

/* A worker has stopped for good; `cause` is NULL unless it failed. */
void director_release(director *run, const problem *cause);

#endif
