/* A fit's findings for people: the estimates side by side, the sweep over knots, and the tests of
 * the averages. */
#ifndef SCCE_REPORT_TABLES_H
#define SCCE_REPORT_TABLES_H

#include "fit/analysis/findings.h"
#include "format/table.h"

void fit_write_tables(const fit_analysis *analysis, table_style style, bool stars, text *out);

/* A cell with the statistic and its p-value, or an empty one. */
void tables_add_test(table *sheet, scce_test_result found);
void tables_note_remarks(table *sheet, const remarks *said, remark_kind kind);

#endif
