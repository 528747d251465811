/* Whether the periods are too few for a model, and what would fit. */
#ifndef SCCE_ANALYSIS_SHORTAGE_H
#define SCCE_ANALYSIS_SHORTAGE_H

#include "fit/analysis/findings.h"

bool shortage_exists(const fit_analysis *analysis, const estimator *method,
                     const option_values *options);
void shortage_explain(const fit_analysis *analysis, const fit_result *result, text *out);

#endif
