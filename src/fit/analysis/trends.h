/* The cross-sectional averages, and whether they trend. */
#ifndef SCCE_ANALYSIS_TRENDS_H
#define SCCE_ANALYSIS_TRENDS_H

#include "fit/analysis/findings.h"

bool trends_examine(fit_analysis *analysis, const estimator_input *input, problem *why);

#endif
