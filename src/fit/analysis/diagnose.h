/* Why a model cannot be estimated, in the user's terms. */
#ifndef SCCE_ANALYSIS_DIAGNOSE_H
#define SCCE_ANALYSIS_DIAGNOSE_H

#include "fit/analysis/findings.h"

/* Bad input for what no estimator could get past: a single unit or period, and a variable that is
 * constant, a copy, or common to all units while every estimator uses its average. */
bool diagnose_sample(const fit_analysis *analysis, problem *why);

/* Appends why the result is not identified, and what would help. `run` is NULL if it was not tried.
 */
void diagnose_result(const fit_analysis *analysis, const estimation *run, const fit_result *result,
                     text *out);

#endif
