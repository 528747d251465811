/* What a worker of study.h holds. */
#ifndef SCCE_API_STUDY_TASKS_H
#define SCCE_API_STUDY_TASKS_H

#include "study/run/runner.h"

struct scce_worker {
    runner engine;
    uint64_t mark;
    problem why;
};

#endif
