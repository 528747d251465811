/* What --missing and --where leave out of a table, before anything else is made of it. */
#ifndef SCCE_SAMPLE_FILTERS_H
#define SCCE_SAMPLE_FILTERS_H

#include "fit/sample/table_rows.h"

/* In place of data_read, once the model's columns are selected. */
bool filters_read(table_rows *work, const data_selection *wanted, problem *why);

#endif
