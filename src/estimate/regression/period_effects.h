/* The least-squares effects of the periods, beside each unit's own basis. They are exact also on an
 * unbalanced panel: conjugate gradients solve for them, with no T by T matrix. */
#ifndef SCCE_REGRESSION_PERIOD_EFFECTS_H
#define SCCE_REGRESSION_PERIOD_EFFECTS_H

#include "estimate/regression/regression.h"

typedef struct {
    const regression *within; /* its basis includes a constant */
    double *effects;          /* [variable][period] */
    size_t rank;              /* the degrees of freedom that they take */

    double *bases, *units, *diagonal, *right, *vectors;
    size_t *links;
} period_effects;

/* Failure shows in the regression's memory. */
void period_effects_init(period_effects *job, const regression *within);

/* After the regression's sweep. False if the iteration does not settle. */
bool period_effects_find(period_effects *job, const lanes *weights);

#endif
