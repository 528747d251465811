/* --sample: the rows that are fitted, chosen after the lags and differences are taken. */
#ifndef SCCE_SAMPLE_RESTRICTION_H
#define SCCE_SAMPLE_RESTRICTION_H

#include "fit/sample/sample.h"
#include "fit/sample/table_rows.h"

/* Sets `is_left_out`, once the rows are in order. */
bool restriction_judge(table_rows *work, const data_selection *wanted, problem *why);

/* Moves those rows to `aside`. Both have the table's numbers of units and periods. */
bool restriction_apply(table_rows *work, sample *chosen, sample *aside, problem *why);

/* Sets `earlier`, once the sample has its own numbers. */
bool restriction_lead_in(table_rows *work, sample *chosen, const sample *aside, problem *why);

#endif
