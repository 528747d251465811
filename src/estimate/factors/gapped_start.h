/* Where a descent on a gapped model starts: principal components, with the gaps as zeros. The
 * eigenproblem has the size of the panel's shorter side. Each is false if there is no such start.
 */
#ifndef SCCE_FACTORS_GAPPED_START_H
#define SCCE_FACTORS_GAPPED_START_H

#include "algebra/eigen.h"
#include "estimate/factors/gapped.h"

/* Sets the slopes to those of y on the regressors, each less its own leading components. */
bool gapped_start_stripped(gapped *model, eigenproblem *eigen, size_t count);

/* Sets the count, and the factors to the leading components of Y - Xb at the model's slopes. */
bool gapped_start_factors(gapped *model, eigenproblem *eigen, size_t count, size_t start);

#endif
