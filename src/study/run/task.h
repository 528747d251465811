/* The words that pass between whoever deals a study's tasks and whoever runs them. */
#ifndef SCCE_RUN_TASK_H
#define SCCE_RUN_TASK_H

#include "study/plan/study.h"

/* A task is these, then the indices of the outputs wanted: of the group, and of the others in its
 * family. Its cost is that of one replication by the cost model. After its patience, the
 * replications that are left go back. Times are in nanoseconds. */
enum { TASK_GROUP, TASK_FIRST, TASK_COUNT, TASK_COST, TASK_PATIENCE, TASK_HEAD };

/* Each task gets one receipt: these words, and then a batch unless nothing was done. The
 * replications from FIRST to NEXT were done in that time, and those from there to END were not. */
enum {
    RECEIPT_GROUP,
    RECEIPT_FIRST,
    RECEIPT_NEXT,
    RECEIPT_END,
    RECEIPT_COST,
    RECEIPT_TIME,
    RECEIPT_HEAD
};

/* The values that one batch holds at most, unless a replication has more. */
enum { BATCH_VALUES = 1 << 16 };

static inline uint64_t batch_capacity(size_t rows) {
    return rows ? larger(1, BATCH_VALUES / rows) : UINT64_MAX / 2;
}

/* The first call of an estimator's function that failed in some way, as plain bytes. */
typedef struct {
    uint64_t cell, replication; /* from 0 */
    uint64_t key;
    scce_status cause;
    char words[4096];
} failure_notice;

#endif
