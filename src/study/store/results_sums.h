/* The tally of a stored output's first replications, from its single values. Tallies are exact, so
 * this gives the words that a run of just those would. */
#ifndef SCCE_STORE_RESULTS_SUMS_H
#define SCCE_STORE_RESULTS_SUMS_H

#include "study/store/results.h"

enum { VALUES_AT_ONCE = 1 << 13 };

typedef struct {
    const results_reader *reader;
    const study *plan; /* of the file's own config, which keeps its values */
    double *values, *estimates;
    bool doubts; /* the file has no checksums, so a value that looks wrong is damage */
} summation;

/* Failure shows in `memory`. */
summation summation_start(const results_reader *reader, const study *plan, arena *memory);

/* The stored output with the estimates that this one is about, or itself if it needs none. */
size_t summation_basis(const summation *work, size_t which);

/* Adds to `tally`, but no bits for variables that were not finite. False if the values are
 * unreadable or impossible. */
bool summation_run(const summation *work, size_t which, uint64_t count, int64_t *tally);

#endif
