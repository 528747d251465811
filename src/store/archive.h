/* What is saved under one output name: a results file, a journal, or both. */
#ifndef SCCE_STORE_ARCHIVE_H
#define SCCE_STORE_ARCHIVE_H

#include "store/journal.h"
#include "store/results.h"

typedef struct {
    arena memory;
    const char *path, *journal_path;
    results_reader results;
    journal_reader journal;
    study *finished; /* of the results file, unless the journal's study replaces it */
    study *running;  /* the journal's latest */
} archive;

/* Finding nothing is no error. With `ignore_saved` nothing is read. Close it in any case. */
bool archive_open(archive *saved, const char *path, bool ignore_saved, problem *why);
void archive_close(archive *saved);

/* The latest study; NULL if nothing is saved. */
static inline const study *archive_study(const archive *saved) {
    return saved->running ? saved->running : saved->finished;
}

/* Bad input, naming the difference, unless `plan` keeps all that is saved. */
bool archive_admits(const archive *saved, const study *plan, problem *why);

/* Enters all that is saved into an empty ledger, and copies the values to `sink` if given. */
bool archive_load(archive *saved, ledger *book, results_writer *sink, problem *why);

/* Opens the journal for `plan`'s blocks. */
bool archive_begin(archive *saved, const study *plan, bool replacing, journal_writer *writer,
                   problem *why);

/* Turns a complete journal, and the results it extends, into the new results file. */
bool archive_complete(const char *path, const study *plan, const char *mpi_version, problem *why);

#endif
