/* The factor model on a panel with gaps, as a function of the factors and time effects alone: given
 * those, each unit's loadings and the slopes are least squares.
 *
 * Matrices are [unit][period], with zeros in the gaps. Series and loadings have the same columns:
 * the known series, the factors, and last any time effects, on which every unit's loading is 1. A
 * unit that counts twice is sqrt(2) times as large, and so is that loading.
 *
 * The gaps may be given a small weight, and then count as zeros. */
#ifndef SCCE_FACTORS_GAPPED_H
#define SCCE_FACTORS_GAPPED_H

#include "estimate/factors/factor_job.h"
#include "estimate/factors/side.h"

typedef struct {
    const factor_job *job;
    size_t variables, stride, width; /* the lengths of a matrix's rows, and of the series' */
    size_t count;                    /* of factors */
    side units, periods;
    size_t *places;
    double *roots; /* of the units' weights */

    /* Once it is prepared, y is the residual of least squares, and all have length 1. */
    double *values, norms[MOST_VARIABLES], base[SCCE_MAX_REGRESSORS];
    double *observed; /* 1 in a cell that has values */
    double
        *weights; /* likewise, but gap_weight in a gap; and 0 unless the unit and period are live */
    double gap_weight;

    double *series; /* [period][width] */
    bool holds_slopes;
    double slopes[SCCE_MAX_REGRESSORS], loss;
    double *loadings, *errors; /* the errors are weighted */
    double *rests, *weighted;  /* [variable]: what the series leave of it, and that weighted */
    double *own;               /* [variable]: its loadings on them */
    slope_matrix moments;      /* of the regressors' rests */

    double *image, *plain, *across, *pairs, *by_unit[2];
} gapped;

/* Failure shows in the workspace's memory. */
void gapped_init(gapped *model, const factor_job *job);
double gapped_doubles(const panel_size *size, size_t columns);

static inline size_t gapped_cells(const gapped *model) {
    return model->units.count * model->stride;
}

static inline double *gapped_matrix(const gapped *model, double *first, size_t variable) {
    return first + variable * gapped_cells(model);
}

static inline double gapped_dot(const double *a, const double *b, size_t length) {
    return kernels_chosen()->dot(a, b, length / LANES);
}

static inline void gapped_weigh(const gapped *model, const double *matrix, double *out) {
    kernels_chosen()->map(OP_MULTIPLY, out, matrix, model->weights, gapped_cells(model));
}

/* Whether a cell has values and residuals. */
static inline bool gapped_is_live(const gapped *model, size_t cell) {
    return model->weights[cell] == 1;
}

/* out = y - Xb at the model's slopes, of variables that lie `length` apart. */
void gapped_residual(const gapped *model, const double *variables, size_t length, double *out);

/* out = a x + b y, in whole vectors. */
void gapped_mix(double *out, double a, const double *x, double b, const double *y, size_t length);

/* Scales a variable to length 1, and keeps its norm. */
void gapped_normalise(gapped *model, size_t v);

/* To the matrices from the derived panel, or back. */
void gapped_exchange(gapped *model, double *matrices, bool back);

/* Finds the live cells for that many factors, and sets the series to the known ones and zeros. */
void gapped_set_count(gapped *model, size_t count);

/* It is 0 once the count is set. */
void gapped_weigh_gaps(gapped *model, double weight);

/* Makes the series orthonormal, and finds all that follows from them. False if they absorb a
 * regressor; the slopes then stay. */
bool gapped_evaluate(gapped *model);

/* After that, for the periods' regressions. */
void gapped_factor_periods(gapped *model);

/* A matrix times series, [unit][width]; and its transpose times loadings, [period][width]. */
void gapped_times_series(const gapped *model, const double *matrix, const double *series,
                         double *out);
void gapped_times_loadings(const gapped *model, const double *matrix, const double *loadings,
                           bool subtracts, double *out);

/* Loadings times series', or `from` less that. */
void gapped_outer(gapped *model, const double *from, const double *loadings, const double *series,
                  double *out);

#endif
