/* Which of the model's variables are lags of each other, however they are spelled. */
#ifndef SCCE_SAMPLE_RELATIONS_H
#define SCCE_SAMPLE_RELATIONS_H

#include "fit/sample/sample.h"
#include "fit/sample/table_rows.h"
#include "fit/sample/variable.h"

/* Sets the sample's `lags`, `uses_past` and `steady`, once the rows are in order. */
bool relations_find(sample *chosen, const variable *variables, table_rows *work, problem *why);

#endif
