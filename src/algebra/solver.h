/* Eight sets of normal equations at once, by LDL'. */
#ifndef SCCE_ALGEBRA_SOLVER_H
#define SCCE_ALGEBRA_SOLVER_H

#include "algebra/lanes.h"

typedef struct {
    size_t size;
    lanes lower[MOST_PAIRS], reciprocals[SCCE_MAX_REGRESSORS];
    lanes sound; /* 1, or 0 where a pivot was only noise */
} solver;

/* `moments` has a row for each pair of variables and `noise` one for each variable, y first. */
void solver_factor(solver *system, size_t regressors, const double *moments, const double *noise);

/* In place, on a row for each regressor. */
void solver_solve(const solver *system, lanes *values);

/* The same for `count` right sides, as [regressor][count]. */
void solver_solve_many(const solver *system, lanes *values, size_t count);

typedef double slope_matrix[SCCE_MAX_REGRESSORS][SCCE_MAX_REGRESSORS];

/* One set alone, from the lower triangle. False if a pivot is no more than `noise`. */
bool solver_solve_one(size_t size, const double (*matrix)[SCCE_MAX_REGRESSORS], double noise,
                      const double *right, double *out);

/* The first regressor whose pivot was noise in a lane that is not sound. */
size_t solver_culprit(const solver *system, size_t lane);

#endif
