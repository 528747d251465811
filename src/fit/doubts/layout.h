/* Tables that do not have a row for each unit and period. */
#ifndef SCCE_DOUBTS_LAYOUT_H
#define SCCE_DOUBTS_LAYOUT_H

#include "fit/table/data_table.h"

/* After a name was not found: adds the layout that explains it, if any does. It reads some rows,
 * so the table is of no further use. */
void layout_explain_unknown(const data_table *data, const char *unit, const char *time,
                            problem *why);

/* Likewise after rows repeated a unit and a time. `where` is the condition in use, or NULL. */
void layout_explain_repeats(const data_table *data, const data_column *unit,
                            const data_column *time, const char *where, problem *why);

#endif
