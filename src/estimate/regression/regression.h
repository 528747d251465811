/* From per-unit moments to slopes. */
#ifndef SCCE_REGRESSION_REGRESSION_H
#define SCCE_REGRESSION_REGRESSION_H

#include "algebra/solver.h"
#include "estimate/projection/projector.h"

typedef struct regression {
    projector *work;
    const sieve_tier *tier;
    scce_pooling pooling;
    size_t degrees_lost;  /* beyond the units' bases, to what was removed across units */
    size_t units_lost;    /* to the same, from each period */
    double cluster_scale; /* of the variance by unit; 0 for N/(N-1) */
    scce_summary summary;
    scce_status unit_fault; /* why the first unit without slopes left a mean group */
    lanes *used;            /* [block]: each unit's weight in the estimate */
    lanes *unit_slopes;     /* [block][regressor], for a mean group */

    /* Of a pooled estimate: the moments summed, their noise, and their factors in every lane. */
    double totals[MOST_PAIRS], noise[MOST_VARIABLES];
    solver system;

    const struct regression *parts[3]; /* by sample_part, if it is a jackknife of them */
} regression;

/* NULL without memory. */
regression *regression_create(projector *work, const sieve_tier *tier, scce_pooling pooling);

/* Call after each sweep. */
scce_status regression_update(regression *result, const lanes *weights);

/* The residuals of two units mirror each other whatever the data, and so do those of more units
 * that have one degree of freedom among them. */
static inline bool regression_has_unit_degrees(const regression *result) {
    return result->summary.units >= larger(3, result->units_lost + 2);
}

void regression_fail(regression *result, scce_status cause);

/* A second regression on the same sweep, with every unit. It is made on first use. */
scce_status regression_refresh(regression **kept, projector *work, const sieve_tier *tier,
                               scce_pooling pooling);

/* Of the basis over all periods, which no unit need have. */
size_t regression_overall_rank(const regression *result, const size_t *all_periods);

/* One block's own slopes, a row for each regressor, and each lane's status. */
void regression_units(const regression *result, size_t block, lanes *slopes, scce_status *statuses);

/* The scores X'M(y - Xb) of one block's units at common slopes, a row for each regressor. */
void regression_scores(const regression *result, size_t block, const double *slopes, lanes *scores);

/* Turns one block's scores, [regressor][count], into their shares of the error in the slopes. */
void regression_influence(const regression *result, size_t block, lanes *scores, size_t count);

/* The sum of squared residuals of each unit of a block at common slopes, and its noise. */
void regression_squares(const projector *work, const sieve_tier *tier, size_t block,
                        const double *slopes, lanes squares, lanes noise);

#endif
