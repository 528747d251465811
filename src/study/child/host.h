/* Runs a study's [estimator] functions, each in a process of its own that lasts as long as it can.
 * Only a program that makes one of these ever runs a user's code. */
#ifndef SCCE_CHILD_HOST_H
#define SCCE_CHILD_HOST_H

#include "estimate/record/outcome.h"
#include "estimate/record/pile.h"
#include "study/child/process.h"
#include "study/run/task.h"

typedef struct {
    child_process child;
    char version[200]; /* of its interpreter, once it has been loaded */
} hosted_function;

typedef struct {
    pile_host face; /* first, so that a pointer to one is a pointer to the other */
    const study *plan;
    const nursery *nursery;     /* set it in the library; NULL in scce_mc */
    failure_notice refusal;     /* the first failure of a function that its trial refused */
    hosted_function *functions; /* by the catalog's order */
    child_reply reply;          /* the last */
    char causes[3][LONGEST_REPLY_TEXT + 1];
    critical_memory critical;
    text round;
} function_host;

/* It starts nothing yet. Free accepts {0}, and may be called twice. */
void function_host_init(function_host *host, const study *plan);
void function_host_free(function_host *host);

/* Starts the function's process, unless it runs already. Bad input if its code does not load. After
 * an interruption it is true, with nothing started. */
bool function_host_load(function_host *host, const own_function *function, interruption *watch,
                        problem *why);

/* The seed that a call's generators get. R takes no more bits. */
static inline uint32_t function_seed(uint64_t key) {
    return (uint32_t)(key >> 33);
}

#endif
