/* Which replications of each output are done, and their tallies. It holds no single values. */
#ifndef SCCE_LEDGER_LEDGER_H
#define SCCE_LEDGER_LEDGER_H

#include "study/ledger/batch.h"
#include "study/plan/study.h"

/* Half-open, ascending and apart. */
typedef struct {
    struct span {
        uint64_t first, end;
    } * spans;
    size_t count, capacity;
} span_set;

typedef struct {
    const study *plan;
    int64_t *tallies;
    span_set *done;
    uint64_t missing; /* summed over outputs */
    unsigned kernels;
} study_ledger;

bool ledger_init(study_ledger *ledger, const study *plan, problem *why);
void ledger_free(study_ledger *ledger);

typedef enum {
    ENTRY_COUNTED,
    ENTRY_NOT_NEEDED, /* counted already, or not asked for by this study */
    ENTRY_MISSHAPEN,  /* of one of the study's outputs, but with another layout */
    ENTRY_NO_MEMORY
} entry;

/* Sets `which` to the part's output, if it is counted. */
entry ledger_enter(study_ledger *ledger, const batch_part *part, size_t *which);

/* The same for a part that was saved at `path`. It may date from another `keep`. `target` is the
 * output that takes its values, or NULL if none does. */
bool ledger_enter_saved(study_ledger *ledger, const batch_part *part, const char *path,
                        const output **target, problem *why);
bool ledger_refuse_layout(const char *path, problem *why);

/* Enters a batch that was just computed, and copies its values to `sink` if given. */
bool ledger_enter_batch(study_ledger *ledger, const uint64_t *words, size_t length,
                        const value_sink *sink, problem *why);

/* Whether a part has the layout of an output. */
bool ledger_fits(const study *plan, size_t which, const batch_part *part);

/* Whether a replication is done. `until` is lowered to where that changes. */
bool ledger_has(const study_ledger *ledger, size_t which, uint64_t index, uint64_t *until);

/* The share of all outputs' replications that is done, in whole per cent. */
static inline unsigned ledger_percent(const study_ledger *ledger) {
    double planned = (double)ledger->plan->share * (double)ledger->plan->output_count;
    return ledger->missing ? (unsigned)(100 * (1 - (double)ledger->missing / planned)) : 100;
}

static inline const int64_t *ledger_tally(const study_ledger *ledger, size_t which) {
    return ledger->tallies + ledger->plan->outputs[which].first_word;
}

#endif
