/* A journal on its own, for a study that runs in a host and has no results file. It stays when the
 * study is complete, and scce_mc can make the file from it. Nothing here touches the host's
 * signals, environment or folder; the lock keeps one thread, which takes no signal. */
#ifndef SCCE_JOURNAL_LOGBOOK_H
#define SCCE_JOURNAL_LOGBOOK_H

#include "study/ledger/ledger.h"

typedef struct logbook logbook;

/* Locks the journal, and starts or resumes it. What it holds is entered in the empty ledger, with
 * the values copied to `sink` if given; damage is remarked on. Bad input, with nothing changed, if
 * another job has it, if it is no journal, or if it holds work that the ledger's study would lose.
 */
logbook *logbook_open(const char *named, study_ledger *ledger, const value_sink *sink,
                      remarks *said, problem *why);

/* From the root; see names.h. */
const char *logbook_path(const logbook *book);

/* The batch is not entered in the ledger. One caller at a time. */
bool logbook_append(logbook *book, const uint64_t *batch, size_t length, problem *why);

/* Puts the journal on the disk, unlocks it and frees the book, which may be NULL. In a forked copy
 * of the process it only frees. */
bool logbook_close(logbook *book, problem *why);

#endif
