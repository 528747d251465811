/* What --missing and --where leave out of a table, before anything else is made of it. */
#ifndef SCCE_SAMPLE_FILTERS_H
#define SCCE_SAMPLE_FILTERS_H

#include "fit/sample/table_rows.h"
#include "fit/sample/variable.h"

/* Selects the columns of a flag's condition. */
bool filters_bind(variable *condition, table_rows *work, const char *flag, const char *source,
                  problem *why);

/* In place of data_read, once the model's columns are selected. `reach` is the model's. */
bool filters_read(table_rows *work, const data_selection *wanted, time_reach reach, problem *why);

#endif
