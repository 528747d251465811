/* One job at a time on an output.
 *
 * The kernel's lock dies with its owner, but some cluster file systems lack it or keep it to one
 * host. So the owner also rewrites a note in the lock file every second, and others watch for that.
 * Jobs that find no live owner take turns to write the first note, by creating a file exclusively.
 */
#ifndef SCCE_JOURNAL_LOCK_H
#define SCCE_JOURNAL_LOCK_H

#include "base/problem.h"

typedef struct output_lock output_lock;

/* Bad input if a live job holds it. */
output_lock *lock_take(const char *output_path, problem *why);

/* Call before writing. Fails if another job took over, because this one was suspended or its lock
 * file was deleted. It touches the disk only when the last note is overdue, or if `now`. */
bool lock_confirm(output_lock *lock, bool now, problem *why);

/* Whether this process is a fork of the owner. Releasing then leaves the owner its lock. */
bool lock_is_inherited(const output_lock *lock);
void lock_release(output_lock *lock);

#endif
