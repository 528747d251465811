/* The Wald test of a fit's restrictions, from the covariance of its intervals. */
#ifndef SCCE_ANALYSIS_WALD_H
#define SCCE_ANALYSIS_WALD_H

#include "fit/analysis/findings.h"

/* After the result's intervals. */
void wald_find(fit_analysis *analysis, fit_result *result);

#endif
