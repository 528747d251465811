/* One model's estimate, intervals and tests, and the remarks on them. */
#ifndef SCCE_ANALYSIS_RESULT_H
#define SCCE_ANALYSIS_RESULT_H

#include "fit/analysis/findings.h"

/* False only when memory runs out, or the analysis is interrupted. */
bool result_find(fit_analysis *analysis, const estimator_input *input, fit_result *result);

#endif
