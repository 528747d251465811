/* Statistics of a cell's errors that need its single replications. */
#ifndef SCCE_SUMMARY_DISTRIBUTION_H
#define SCCE_SUMMARY_DISTRIBUTION_H

#include "algebra/quantiles.h"
#include "study/summary/summary.h"

/* A study's stored values, or only its estimates. Set the first two members, and leave the rest
 * zero. */
typedef struct {
    const study_ledger *ledger;
    bool keeps_all;
    arena memory;
    double **rows; /* by stored row; NULL if not kept. NaN where failed or not done */
    quantiles sorted;
    struct cell_links *links; /* by cell, to find its reference quickly */
} value_store;

/* Free its memory afterwards, whatever this returns. */
bool value_store_init(value_store *store, problem *why);

/* A value_sink's function. */
bool value_store_take(void *store, value_tile tile, const void *values, problem *why);

typedef struct {
    statistic median, median_absolute, low, high; /* the last two at 5% and 95% */
} error_quantiles;

error_quantiles distribution_quantiles(value_store *store, const cell *at, size_t term_number);

/* The cell of that estimator with the same panels and term that is most like this one; NULL if
 * none. */
const cell *distribution_reference(const value_store *store, const cell *at, size_t term_number,
                                   const estimator *method);

/* One RMSE over the other, in the replications that both have. */
statistic distribution_relative_rmse(const value_store *store, const cell *at,
                                     const cell *reference, size_t term_number);

/* Which of these a table shows. Without a store, none. */
typedef struct {
    value_store *store;
    bool has_quantiles;
    const estimator *relative_to;
} further_summaries;

#endif
