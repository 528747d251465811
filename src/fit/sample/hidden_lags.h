/* Lags and differences that were made beforehand, which only their values give away. */
#ifndef SCCE_SAMPLE_HIDDEN_LAGS_H
#define SCCE_SAMPLE_HIDDEN_LAGS_H

#include "fit/sample/sample.h"
#include "fit/sample/variable.h"

/* Warns of those that the fit would treat otherwise if it knew. `averages` says whether an
 * estimator uses them. */
void hidden_lags_examine(const sample *chosen, const variable *variables, bool averages,
                         remarks *said);

#endif
