/* A fit's findings in one of the formats that `scce fit` prints. */
#ifndef SCCE_REPORT_REPORT_H
#define SCCE_REPORT_REPORT_H

#include "fit/analysis/findings.h"
#include "fit/analysis/screening.h"

typedef enum { REPORT_TEXT, REPORT_CSV, REPORT_JSON, REPORT_LATEX, REPORT_FORMATS } report_format;

/* Ends with NULL. */
extern const char *const report_format_names[REPORT_FORMATS + 1];

void fit_report(const fit_analysis *analysis, report_format format, text *out);

/* As one CSV with a last column that numbers them, or as a JSON list. One alone is as above. */
void fit_report_several(const fit_analysis *analyses, size_t count, report_format format,
                        text *out);
void screening_report(const screening *result, report_format format, text *out);

#endif
