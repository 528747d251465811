/* Why a formula has no usable value in a row. */
#ifndef SCCE_SAMPLE_BAD_VALUE_H
#define SCCE_SAMPLE_BAD_VALUE_H

#include "fit/sample/variable.h"

#define LARGEST_VARIABLE 1e100

/* Sets the message, and returns the lag of the row to blame. */
int bad_value_explain(const variable *bound, problem *why);

/* Adds the --where that leaves out such rows, if there is one. */
void bad_value_advise(const variable *bound, problem *why);

#endif
