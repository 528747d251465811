/* What earlier runs left in a journal: their latest study, and their batches. */
#ifndef SCCE_JOURNAL_BACKLOG_H
#define SCCE_JOURNAL_BACKLOG_H

#include "study/journal/journal.h"
#include "study/ledger/ledger.h"

typedef struct {
    journal_reader reader; /* its `file` is NULL if there is no journal */
    uint64_t damaged;      /* bytes */
    bool has_records, has_study;
    bool replaces; /* any results file is of no use */
    study *plan;   /* NULL without a sound copy */
} backlog;

/* Start with {0}; `path` must outlive it. Finding nothing is no error. `added` is as in a recipe.
 * Close it in any case. */
bool backlog_open(backlog *past, const char *path, const estimator *const *added, problem *why);
void backlog_close(backlog *past);

/* Takes in the batches that were added, but expands no study again. */
bool backlog_reread(backlog *past, const char *path, problem *why);

/* Enters the batches that the ledger's study needs, and copies their values to `sink` if given. */
bool backlog_load(backlog *past, study_ledger *ledger, const value_sink *sink, problem *why);
void backlog_remark_damage(const backlog *past, remarks *said);

/* With no trace of a journal in it, it may be somebody's own file. */
static inline bool backlog_is_stranger(const backlog *past) {
    return past->reader.head_damaged && !past->has_records;
}

/* Opens the journal for the batches of `plan`, after what it holds if that is of any use. */
bool backlog_continue(const backlog *past, const study *plan, const char *path,
                      journal_writer *writer, problem *why);

#endif
