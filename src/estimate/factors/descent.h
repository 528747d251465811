/* Bai's (2009) least squares: the slopes that leave the least beyond the leading components. */
#ifndef SCCE_FACTORS_DESCENT_H
#define SCCE_FACTORS_DESCENT_H

#include "estimate/factors/components.h"
#include "estimate/factors/factor_job.h"

enum { MOST_DESCENT_STEPS = 1000 };

/* From the slopes in `at` to where it ends, whose components are then the model's latest. `known`
 * is NULL, or a minimum that need not be found again. Adds to `steps`. */
descent_end descent_run(components *model, size_t count, const component_point *known,
                        component_point *at, size_t *steps);

/* The loss is a difference of sums of this size's 1e14-fold. */
static inline double descent_noise(const component_point *at) {
    return 1e-14 * at->squares + 1e-30;
}

/* Half the second derivative of the loss at a minimum, from the gradient to either side. */
void descent_curvature(components *model, size_t count, const component_point *minimum,
                       slope_matrix out);

#endif
