/* From a model's factors to their dummies. */
#ifndef SCCE_SAMPLE_DUMMIES_H
#define SCCE_SAMPLE_DUMMIES_H

#include "fit/sample/sample.h"
#include "fit/sample/table_rows.h"
#include "fit/sample/variable.h"

/* Replaces each variable that has factors by a term for each level that the `used` rows of the
 * table have, but for the base and for what the units' intercepts absorb. */
bool dummies_expand(sample *chosen, variable *variables, table_rows *work, const bool *used,
                    const data_selection *wanted, problem *why);

#endif
