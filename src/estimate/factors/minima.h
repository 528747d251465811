/* The least loss over several starts, and the number of factors. */
#ifndef SCCE_FACTORS_MINIMA_H
#define SCCE_FACTORS_MINIMA_H

#include "estimate/factors/counting.h"
#include "estimate/factors/factor_job.h"

typedef struct {
    attempt best;
    size_t starts, steps; /* in all */
    bool starts_differ;   /* one of them led to a higher minimum */
} search;

/* From the definition's starts and `seeded` more. The route keeps the best. */
void minima_search(factor_job *job, size_t count, size_t seeded, search *out);

/* Goes on from where a search ended, for about a second at most, and keeps nothing. Returns the
 * search as it would then stand. */
search minima_search_on(factor_job *job, size_t count, const search *done);

/* Up to `most`. `losses` has room for two more than that. */
size_t minima_choose_count(factor_job *job, count_rule rule, size_t most, size_t seeded,
                           double *losses);

#endif
