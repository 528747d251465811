/* Long-run effects: a variable's slopes summed, over one less the sum of those of y's lags. */
#ifndef SCCE_ANALYSIS_LONG_RUN_H
#define SCCE_ANALYSIS_LONG_RUN_H

#include "fit/analysis/findings.h"

/* Sets `long_run_terms`. An effect goes with the regressor to which the others settle. */
void long_run_list(fit_analysis *analysis);

/* After the result's intervals. */
void long_run_find(fit_analysis *analysis, const estimation *run, fit_result *result);

#endif
