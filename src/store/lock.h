/* One job at a time on an output.
 *
 * The kernel's lock dies with its owner, but some cluster file systems lack it or keep it to one
 * host. So the owner also rewrites the lock file every second, and another host watches for that.
 */
#ifndef SCCE_STORE_LOCK_H
#define SCCE_STORE_LOCK_H

#include "base/problem.h"

typedef struct output_lock output_lock;

/* Bad input if a live job holds it. */
output_lock *lock_take(const char *output_path, problem *why);
void lock_release(output_lock *lock);

#endif
