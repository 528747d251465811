/* Newton's method on a gapped model, in a trust region and by conjugate gradients (Steihaug 1983).
 * Each period's own regression on the loadings preconditions them. */
#ifndef SCCE_FACTORS_NEWTON_H
#define SCCE_FACTORS_NEWTON_H

#include "estimate/factors/gapped.h"

typedef struct {
    gapped *model;
    double *step, *residual, *scaled, *direction, *image, *before; /* each like the series */
    double *overlaps;
    size_t products; /* by the second derivative, so far */
} newton;

/* While the model is as wide as it can be. Failure shows in the workspace's memory. */
void newton_init(newton *search, gapped *model);

/* From the model's series to where it ends, which is then evaluated. The last step gains less
 * than `share` of the loss. Adds up to `most` to `steps`. */
descent_end newton_descend(newton *search, double share, size_t most, size_t *steps);

/* What is left of a variable once the loadings and series have taken all that they can of it, to
 * first order. It is in the model's `image`. Call gapped_factor_periods first, here and below. */
const double *newton_project(newton *search, size_t variable);

/* Half the second derivative of the least loss, by one slope and by each. */
void newton_curvature(newton *search, size_t regressor, double *out);

#endif
