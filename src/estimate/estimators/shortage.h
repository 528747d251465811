/* Whether a panel's periods are too few for an estimate, and what would fit. */
#ifndef SCCE_ESTIMATORS_SHORTAGE_H
#define SCCE_ESTIMATORS_SHORTAGE_H

#include "estimate/estimators/estimate.h"

bool shortage_exists(const estimate *subject, const option_values *options);
void shortage_explain(const estimate *subject, bool has_sieve, text *out);

#endif
