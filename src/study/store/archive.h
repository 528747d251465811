/* What is saved under one output name: a results file, a journal, or both. */
#ifndef SCCE_STORE_ARCHIVE_H
#define SCCE_STORE_ARCHIVE_H

#include "study/journal/backlog.h"
#include "study/journal/names.h"
#include "study/store/results.h"

typedef struct {
    arena memory;
    const char *path, *journal_path; /* with links followed */
    results_reader results;
    backlog journal;
    bool as_planned; /* the results file has just the outputs of its study, in order */
    study *finished; /* of the results file, unless the journal's study replaces it */
    bool *damaged;   /* by stored output, once inspected */
    size_t damaged_count;
    bool summary_damaged;
} archive;

/* Finding nothing is no error. With `ignore_saved` nothing is read. Close it in any case. */
bool archive_open(archive *saved, const char *path, bool ignore_saved, problem *why);
void archive_close(archive *saved);

/* The results file at `path` alone, and its study. */
bool archive_open_results(archive *saved, problem *why);

/* The latest study; NULL if nothing is saved. */
static inline study *archive_study(const archive *saved) {
    return saved->journal.plan ? saved->journal.plan : saved->finished;
}

/* Reads the whole results file, to find damage outside the tallies and the ranks of its cells. */
bool archive_inspect(archive *saved, problem *why);

/* For whoever builds on the results file: says so if some of its values cannot be checked. */
void archive_remark_unchecked(const archive *saved, remarks *said);

/* Once it is inspected: says so if the results file holds outputs of `plan` that an earlier release
 * got wrong. With `recomputes` they are then left out, as damaged ones are. */
void archive_review_corrected(archive *saved, const study *plan, bool recomputes, remarks *said);

/* Settles a study's ranks, drawing only for those that the results file does not hold. */
bool archive_settle_ranks(const archive *saved, study *plan, problem *why);

/* What a study need not keep of the saved work. */
typedef struct {
    bool unfinished; /* what is only in the journal */
    bool edited;     /* whatever an edited config no longer asks for */

    /* With that, even what a flag had set, since the flag was given again. */
    bool replications, seed;
} waiver;

static inline waiver waiver_of_any_edit(bool unfinished) {
    return (waiver){unfinished, .edited = true, .replications = true, .seed = true};
}

/* Bad input, naming the difference, unless `plan` keeps all the rest. */
bool archive_admits(const archive *saved, const study *plan, waiver waived, problem *why);

/* Before the results file is replaced: keeps it under another name if it has nothing to do with
 * `plan`, which may then be a mistake. */
bool archive_spare(const archive *saved, const study *plan, remarks *said, problem *why);

/* Enters all that is saved and that its study asks for, but for outputs found damaged, into an
 * empty ledger. Copies the values to `sink` if given. */
bool archive_load(archive *saved, study_ledger *ledger, const value_sink *sink, problem *why);

#endif
