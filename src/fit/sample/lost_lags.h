/* Whether --where takes from the rows that it keeps their lags or leads. */
#ifndef SCCE_SAMPLE_LOST_LAGS_H
#define SCCE_SAMPLE_LOST_LAGS_H

#include "fit/sample/table_rows.h"
#include "fit/sample/variable.h"

/* Points to --sample if so. The table still has all its rows. */
void lost_lags_examine(const table_rows *work, const bool *kept, const data_selection *wanted,
                       time_reach reach);

#endif
