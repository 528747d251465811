/* What is left of Y - Xb beyond its leading principal components, as a function of b.
 *
 * The variables are matrices whose rows are the panel's longer side. Their cross-products are
 * formed once, so no matrix is larger than the panel. Slopes here are those of the scaled residuals
 * of least squares on the scaled regressors. */
#ifndef SCCE_FACTORS_COMPONENTS_H
#define SCCE_FACTORS_COMPONENTS_H

#include "algebra/eigen.h"
#include "algebra/solver.h"
#include "base/interruption.h"

/* Of a regressor's squares, which are 1: what a projection leaves by rounding. */
#define COMPONENT_NOISE 1e-13

/* What does not depend on the number of components. */
typedef struct {
    double *values; /* [variable][row][stride], for the caller to fill */
    double norms[MOST_VARIABLES], base[SCCE_MAX_REGRESSORS];
    double inner[MOST_VARIABLES][MOST_VARIABLES];
    double *crossed;                          /* [pair]: -Z'Z of a variable, or of the sum of two */
    reflections reduced[SCCE_MAX_REGRESSORS]; /* of each regressor's Z'Z */
    bool is_reduced;
} component_data;

typedef struct {
    size_t variables, rows, columns, stride;
    component_data *data;
    double *values; /* the data's, but while components are being removed */
    eigenproblem eigen;
    double *by_right, *by_left, *by_both, *stripped;
    column_set left, right; /* of the slopes that were kept */
    orthonormal_space space;
    interruption *watch; /* or NULL. Once it happens, no descent converges */
} components;

/* `data` is zero, or another's of the same sizes, which then need be prepared only once. Failure
 * shows in `memory`. */
void components_init(components *model, arena *memory, component_data *data, size_t variables,
                     size_t rows, size_t columns, size_t most);
double components_doubles(size_t variables, size_t rows, size_t columns, size_t most);

static inline double *components_matrix(const components *model, size_t variable) {
    return model->values + variable * model->rows * model->stride;
}

/* After filling. False if least squares has no solution. */
bool components_prepare(components *model);

/* The slopes of y on the regressors, each less its own leading components. */
bool components_second_start(components *model, size_t count, double *slopes);

typedef struct {
    double slopes[SCCE_MAX_REGRESSORS];
    double loss, squares;               /* beyond the components, and in all */
    double scores[SCCE_MAX_REGRESSORS]; /* minus half the loss's gradient */
    slope_matrix off_right, off_both;   /* X'X off the right vectors, and off the left too */
} component_point;

/* Fills in the rest from the slopes; the two matrices only if asked. False if LAPACK fails. */
bool components_evaluate(components *model, size_t count, bool with_matrices, component_point *at);

/* The same for the next point of a descent, starting from the last one's components. */
bool components_follow(components *model, size_t count, bool with_matrices, component_point *at);

/* Keeps the components of the last point evaluated. */
void components_keep(components *model);

/* Finds the variables as they were given, less the kept components of one side. Sets `left`. */
void components_remove(components *model, const double *slopes, bool of_rows);

static inline double *components_removed(const components *model, size_t variable) {
    return model->stripped + variable * model->rows * model->stride;
}

/* Straight after that: [row or column][component], the multiples of the other side's vectors that
 * were removed from Y - Xb. */
void components_loadings(const components *model, bool of_rows, double *out);

#endif
