/* The append-only record of a run in progress; docs/results.md gives the format. */
#ifndef SCCE_JOURNAL_JOURNAL_H
#define SCCE_JOURNAL_JOURNAL_H

#include "base/text.h"

#include <stdio.h>

/* A study replaces the results file if it was begun with --overwrite, and otherwise extends it. */
typedef enum { RECORD_STUDY = 1, RECORD_REPLACING_STUDY = 2, RECORD_BATCH = 3 } record_kind;

typedef struct {
    record_kind kind;
    uint64_t *words;
    size_t length;
} journal_record;

typedef struct {
    FILE *file;
    const char *path;
    uint64_t size;    /* when opened: a running job may add more */
    uint64_t end;     /* of the last sound record */
    uint64_t damaged; /* bytes skipped so far */
    uint64_t version;
    bool head_damaged;
    journal_record record;
    size_t capacity;
    int error;
} journal_reader;

/* Leaves `file` NULL if there is no journal. */
bool journal_open(journal_reader *reader, const char *path, problem *why);
void journal_rewind(journal_reader *reader);

/* Reads the next sound record, skipping damage. At the end it is false, and `error` is 0 or why
 * the reading failed. */
bool journal_next(journal_reader *reader);
void journal_close(journal_reader *reader);

typedef struct {
    const char *path;
    int descriptor;
    uint64_t end;
    double synced_at;
    bool restored; /* it was deleted while open, and has been written again */
} journal_writer;

/* Replaces any journal by one that holds only `first`. */
bool journal_create(journal_writer *writer, const char *path, uint64_t version,
                    const journal_record *first, problem *why);

/* Marks a journal as of a later format, before a record that needs it is added. */
bool journal_upgrade(const char *path, uint64_t version, problem *why);

/* Cuts off what follows `end`, and appends from there. */
bool journal_resume(journal_writer *writer, const char *path, uint64_t end, problem *why);

/* The system has the record on return, and the disk within a few seconds. A journal that has been
 * deleted is then put back, as it is on finishing. */
bool journal_append(journal_writer *writer, const journal_record *record, problem *why);
bool journal_append_batch(journal_writer *writer, const uint64_t *batch, size_t length,
                          problem *why);
bool journal_finish(journal_writer *writer, problem *why);

/* Closes it, if it is open, and writes nothing. */
void journal_abandon(journal_writer *writer);

#endif
