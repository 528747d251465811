/* Sums of squared residuals, from the moments wherever those keep enough digits. */
#ifndef SCCE_REGRESSION_SQUARES_H
#define SCCE_REGRESSION_SQUARES_H

#include "estimate/regression/regression.h"

/* Over the units that `counted` uses: of the residuals, where a unit that fits exactly adds
 * nothing; and of what the basis leaves of the outcome. */
void squares_total(const regression *result, const regression *counted, double *of_residuals,
                   double *of_outcome);

/* The usual errors of each unit's own regression, as [place][regressor]. They are NaN where it fits
 * exactly, and mean nothing for a unit without slopes. */
void squares_unit_errors(const regression *result, double *errors);

#endif
