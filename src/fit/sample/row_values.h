/* The variables' values in each row, and which rows lack one. */
#ifndef SCCE_SAMPLE_ROW_VALUES_H
#define SCCE_SAMPLE_ROW_VALUES_H

#include "fit/sample/sample.h"
#include "fit/sample/table_rows.h"
#include "fit/sample/variable.h"

/* Gives the sample the complete rows, with the table's numbers of units and periods, and remarks on
 * the others. Those that --sample leaves out are still among them, but marked. */
bool rows_evaluate(table_rows *work, const variable *variables, sample *chosen, problem *why);

/* Fills the variable's `values` for the row at that place in the order. */
void rows_fill(const table_rows *work, const variable *bound, size_t position);

/* Bad input if an observed factor differs between the units of a period. */
bool rows_check_common(table_rows *work, const sample *chosen, problem *why);

#endif
