/* The frames of the factors and groups that a fit's estimators found. */
#ifndef SCCE_REPORT_EFFECT_FRAMES_H
#define SCCE_REPORT_EFFECT_FRAMES_H

#include "fit/analysis/findings.h"

/* `time` or `unit`, and then factor1, factor2, ... */
void effects_fill_factors(const fit_analysis *analysis, frame *sheet);
void effects_fill_loadings(const fit_analysis *analysis, frame *sheet);

/* A row for each unit and then for each period, with the other of the two empty. */
void effects_fill_groups(const fit_analysis *analysis, frame *sheet);

#endif
