/* Fits side by side, as a journal prints them. */
#ifndef SCCE_REPORT_LINEUP_TABLE_H
#define SCCE_REPORT_LINEUP_TABLE_H

#include "fit/report/lineup.h"
#include "format/table.h"

/* It needs a column. */
void lineup_write(const lineup *fits, table_style style, text *out);

#endif
