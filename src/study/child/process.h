/* Starts and ends the process that runs a user's function, and gets its replies. */
#ifndef SCCE_CHILD_PROCESS_H
#define SCCE_CHILD_PROCESS_H

#include "base/interruption.h"
#include "study/child/nursery.h"

#include <sys/types.h>

/* Start with {0}. */
typedef struct {
    bool is_started;
    pid_t keeper;       /* 0 unless it is our own child */
    int ends[FD_END];   /* ours, by the child's number */
    int request_reader; /* keeps a request to a dead child from raising SIGPIPE */
    char *desk;
    size_t desk_size;
    text received;
    size_t taken;
    bool is_busy, has_ended;
    int status; /* once it has been ended: its exit status, or 128 and a signal */
} child_process;

/* Valid until the next one. */
typedef struct {
    bool failed;
    double values[FIELD_COUNT * MOST_TERMS + 2 * MOST_FINDINGS];
    size_t count;
    char words[LONGEST_REPLY_TEXT + 1];
} child_reply;

typedef enum { CHILD_REPLIED, CHILD_DIED, CHILD_TIMED_OUT, CHILD_INTERRUPTED } child_event;

/* Without a nursery, this program is started as the keeper. The first reply says whether the
 * function loaded. */
bool child_start(child_process *child, const study *plan, const own_function *function,
                 const nursery *place, problem *why);

/* At least `size` bytes to write a round on, or NULL. */
char *child_desk(child_process *child, size_t size, problem *why);
bool child_request(child_process *child, problem *why);

/* After anything but a reply, the child has been ended. */
child_event child_await(child_process *child, double timeout, interruption *watch,
                        child_reply *reply);

/* With all that it started. An idle one may first finish its output. */
void child_end(child_process *child);

#endif
