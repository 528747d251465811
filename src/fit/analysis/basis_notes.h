/* Remarks on what the options and the model's lags put into the basis, and on what that costs. */
#ifndef SCCE_ANALYSIS_BASIS_NOTES_H
#define SCCE_ANALYSIS_BASIS_NOTES_H

#include "fit/analysis/findings.h"

void basis_notes_add(fit_analysis *analysis, bool lags_given);

#endif
