/* Units that are sums of other units, as statistical offices publish them among the countries. */
#ifndef SCCE_DOUBTS_AGGREGATES_H
#define SCCE_DOUBTS_AGGREGATES_H

#include "base/remarks.h"
#include "fit/table/contents.h"

/* Warns of the ids that are a usual name or code of one. */
/* `is_used` is NULL, or says by code which units count. */
void aggregates_examine(const data_table *data, const data_column *units, const bool *is_used,
                        remarks *said);

#endif
