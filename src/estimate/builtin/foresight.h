/* The time of a built-in estimator whose work depends on the data more than on the sizes. */
#ifndef SCCE_BUILTIN_FORESIGHT_H
#define SCCE_BUILTIN_FORESIGHT_H

#include "estimate/record/estimator.h"

bool foresight_is_needed(const estimator *method);

/* Rough nanoseconds on this panel, found in a small part of them. 0 if that fails. */
double foresight_nanoseconds(const estimator_input *input, const estimator *method,
                             const option_values *options);

#endif
