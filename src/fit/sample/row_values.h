/* The variables' values in each row, and which rows lack one. */
#ifndef SCCE_SAMPLE_ROW_VALUES_H
#define SCCE_SAMPLE_ROW_VALUES_H

#include "fit/sample/sample.h"
#include "fit/sample/table_rows.h"
#include "fit/sample/variable.h"

/* Gives the sample the complete rows, with the table's numbers of units and periods, and remarks on
 * the others. */
bool rows_evaluate(table_rows *work, const variable *variables, sample *chosen, problem *why);

#endif
