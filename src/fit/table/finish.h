/* What only a whole column can settle. */
#ifndef SCCE_TABLE_FINISH_H
#define SCCE_TABLE_FINISH_H

#include "fit/table/contents.h"

/* After the last row. Decides what numbers such as 1.234 mean, from the rest of their column, or
 * else from the other columns, or else from `likely`. */
bool columns_finish(data_table *data, decimal_mark likely, problem *why);

#endif
