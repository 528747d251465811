/* Tells the user of the first failed call of each kind, and keeps that beside the results. */
#ifndef SCCE_CLI_FAILURES_H
#define SCCE_CLI_FAILURES_H

#include "study/run/task.h"

#define FAILURES_SUFFIX ".failures"

/* Set the first three members, and free `told` afterwards. */
typedef struct {
    const study *plan;
    const char *path; /* of the log */
    bool has_seed_flag;
    hash_map told;
} failure_log;

void failures_tell(failure_log *log, const failure_notice *notice);

#endif
