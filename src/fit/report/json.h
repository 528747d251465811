/* A fit's findings as JSON. */
#ifndef SCCE_REPORT_JSON_H
#define SCCE_REPORT_JSON_H

#include "fit/analysis/findings.h"
#include "fit/analysis/screening.h"

void fit_write_json(const fit_analysis *analysis, text *out);
void screening_write_json(const screening *result, text *out);

#endif
