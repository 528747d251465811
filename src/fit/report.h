/* An analysis, written for people and for programs. */
#ifndef SCCE_FIT_REPORT_H
#define SCCE_FIT_REPORT_H

#include "data/output_file.h"
#include "fit/analysis.h"
#include "report/table.h"

void fit_report_tables(const analysis *study, table_style style, text *out);
void fit_report_json(const analysis *study, text *out);
void fit_report_csv(const analysis *study, text *out);

/* CSV files. The last two need the request to have kept what they write. */
void fit_write_averages(const analysis *study, output_file *file);
void fit_write_residuals(const analysis *study, output_file *file);
void fit_write_unit_slopes(const analysis *study, output_file *file);

/* By scce_test. */
static inline const char *fit_test_name(size_t test) {
    return test == SCCE_TEST_CD ? "cd" : linearity_test_names[test];
}

#endif
