/* Statistics of a cell's errors that need its single replications. */
#ifndef SCCE_SUMMARY_DISTRIBUTION_H
#define SCCE_SUMMARY_DISTRIBUTION_H

#include "algebra/quantiles.h"
#include "study/summary/summary.h"

/* A study's stored values, or only its estimates and perhaps their standard errors. Set the members
 * before `memory`, and leave the rest zero. */
typedef struct {
    const study_ledger *ledger;
    bool keeps_all, keeps_errors;
    bool leaves_gaps; /* what is not done stays untouched, and so takes no memory yet */
    arena memory;
    double **rows; /* by stored row; NULL if not kept. NaN where failed or not done */
    quantiles sorted;
} value_store;

/* Free its memory afterwards, whatever this returns. */
bool value_store_init(value_store *store, problem *why);

/* A value_sink's function. */
bool value_store_take(void *store, value_tile tile, const void *values, problem *why);

/* By replication. */
const double *value_store_estimates(const value_store *store, const cell *at, size_t term_number);

typedef struct {
    statistic median, median_absolute, low, high; /* the last two at 5% and 95% */
} error_quantiles;

error_quantiles distribution_quantiles(value_store *store, const cell *at, size_t term_number);

/* One RMSE over the other, in the replications that both have. */
statistic distribution_relative_rmse(const value_store *store, const cell *at,
                                     const cell *reference, size_t term_number);

/* Which of these a table shows. Without a store, none. */
typedef struct {
    value_store *store;
    bool has_quantiles, is_size_adjusted;
    const char *relative_to; /* as references_find takes it */
} further_summaries;

#endif
