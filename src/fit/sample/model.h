/* The variables that a fit asks for. */
#ifndef SCCE_SAMPLE_MODEL_H
#define SCCE_SAMPLE_MODEL_H

#include "fit/sample/sample.h"
#include "fit/sample/variable.h"

/* Fills `variables`, and the sample's names and counts. */
bool model_bind(sample *chosen, variable *variables, data_table *data, const data_selection *wanted,
                problem *why);

#endif
