/* The declaration of any built-in estimator. */
#ifndef SCCE_ESTIMATORS_DECLARE_H
#define SCCE_ESTIMATORS_DECLARE_H

#include "estimate/estimators/estimate.h"

bool builtin_declare(const declaration_request *asked, arena *memory, declaration *out,
                     problem *why);

#endif
