/* Which replications of each output are done, and their tallies. It holds no single values. */
#ifndef SCCE_STUDY_LEDGER_H
#define SCCE_STUDY_LEDGER_H

#include "study/block.h"
#include "study/study.h"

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
    bool out_of_memory;
} ledger;

bool ledger_init(ledger *book, const study *plan, problem *why);
void ledger_free(ledger *book);

/* Enters the part and returns its output. NOT_FOUND, with nothing entered, if it is foreign to the
 * study, inconsistent, or counted already. */
size_t ledger_enter(ledger *book, const block_part *part);

/* Whether a replication is done. `until` is lowered to where that changes. */
bool ledger_has(const ledger *book, size_t which, uint64_t index, uint64_t *until);

static inline const int64_t *ledger_tally(const ledger *book, size_t which) {
    return book->tallies + book->plan->outputs[which].first_word;
}

#endif
