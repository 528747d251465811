/* Holds the numerical libraries that the calling program has loaded to one thread each. Their
 * threads would multiply by the workers, change the last digits, and not survive a fork. */
#ifndef SCCE_CHILD_THREADS_H
#define SCCE_CHILD_THREADS_H

#include <stddef.h>

enum { MOST_THREAD_POOLS = 32 };

/* Start with {0}. */
typedef struct {
    struct thread_pool {
        void (*set)(int count);
        int before;
    } pools[MOST_THREAD_POOLS];
    size_t count;
} thread_limit;

/* Call both on one thread, since OpenMP's setting belongs to that. */
void threads_limit(thread_limit *limit);
void threads_restore(thread_limit *limit);

/* Those that this process may run on. */
size_t threads_cores(void);

#endif
