/* Which rows make the sample: the complete ones, after --diff, --sample and --balanced. */
#ifndef SCCE_SAMPLE_ROW_CHOICE_H
#define SCCE_SAMPLE_ROW_CHOICE_H

#include "fit/sample/sample.h"
#include "fit/sample/table_rows.h"
#include "fit/sample/variable.h"

/* Gives the sample its rows, and its own numbers and labels of units and periods. */
bool rows_choose(table_rows *work, sample *chosen, const variable *variables,
                 const data_selection *wanted, problem *why);

/* Only marks the table's rows whose values would enter it. No dummy changes which those are. */
bool rows_find_used(table_rows *work, const sample *chosen, const variable *variables,
                    const data_selection *wanted, bool *used, problem *why);

#endif
