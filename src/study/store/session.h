/* One run's hold on its output: lock, load, begin, save batches, then pause or complete. */
#ifndef SCCE_STORE_SESSION_H
#define SCCE_STORE_SESSION_H

#include "base/remarks.h"
#include "study/journal/lock.h"
#include "study/store/archive.h"

/* Set the first four members and leave the rest zero. Saved work that the study does not ask for is
 * a reason to refuse, unless it is waived or all is overwritten. */
typedef struct {
    study *plan;
    const char *path;
    bool overwrites;
    waiver waived;

    output_lock *lock;
    archive saved;
    study_ledger ledger;
    journal_writer journal;
    remarks said;
} session;

bool session_lock(session *run, problem *why);

/* Fills the ledger. It changes no file, so it needs no lock. A refusal says what to do. */
bool session_load(session *run, problem *why);

/* In its place, for a dry run: lists what would be kept, computed and dropped, if anything is
 * saved. A refusal is only remarked on, unless an update was asked for. */
bool session_preview(session *run, text *out, problem *why);

/* Whether the results file is sound and just what this run would write. */
bool session_is_complete(const session *run);
bool session_begin(session *run, problem *why);

/* Appends a batch to the journal and enters it in the ledger. */
bool session_save(session *run, uint64_t *words, size_t length, problem *why);

/* Puts the journal on the disk and closes it. */
bool session_pause(session *run, problem *why);

/* After pausing with nothing missing: turns the saved work into the new results file. */
bool session_complete(session *run, const provenance *made_by, problem *why);

/* Adds to a failure where the work is, if it is anywhere. */
void session_reassure(const session *run, problem *why);
void session_close(session *run);

/* A parallel HDF5 that starts after MPI also ends with it, and then crashes on a file whose writing
 * failed. */
void session_before_mpi(void);

#endif
