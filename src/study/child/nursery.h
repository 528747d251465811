/* Where a library gets the processes for users' functions, since it has no program of its own to
 * start. The nursery is a fork of the caller, made before a run has threads. It runs nothing of the
 * caller's, and forks a keeper for each request. So a function that lives in the caller's memory
 * starts from the same state every time, also after a crash. */
#ifndef SCCE_CHILD_NURSERY_H
#define SCCE_CHILD_NURSERY_H

#include "study/child/protocol.h"
#include "study/plan/study.h"

#include <scce/study.h>
#include <sys/types.h>

/* Start with {0}. */
typedef struct nursery {
    const study *plan;
    pid_t process; /* 0 if there is none */
    int socket;
} nursery;

/* `caller` may be NULL unless a function of the study was given by name. The calling thread must
 * have its signals blocked. */
bool nursery_open(nursery *place, const study *plan, const scce_interpreter *caller, problem *why);

/* From any thread. `ends` are the child's descriptors, by their numbers. Gives 0 or an errno. */
int nursery_request(const nursery *place, const own_function *function, const int *ends);

/* After every child has been ended. */
void nursery_close(nursery *place);

#endif
