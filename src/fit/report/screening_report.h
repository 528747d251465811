/* A screening's findings for people and for programs. */
#ifndef SCCE_REPORT_SCREENING_REPORT_H
#define SCCE_REPORT_SCREENING_REPORT_H

#include "fit/analysis/screening.h"
#include "format/table.h"

/* A row for each variable and test. Free its memory whatever this returns. */
bool screening_build_frame(const screening *result, frame *sheet);

void screening_write_table(const screening *result, table_style style, text *out);

#endif
