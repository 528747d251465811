/* Numbers that may be codes, such as -999 for a missing value. */
#ifndef SCCE_DOUBTS_CODES_H
#define SCCE_DOUBTS_CODES_H

#include "base/remarks.h"
#include "expr/expression.h"
#include "fit/table/contents.h"

/* Warns of value labels, and of extreme values that repeat or look like a code. A number that the
 * `formula` names is taken to be dealt with. */
void codes_examine(const data_table *data, const data_column *column, const expression *formula,
                   remarks *said);

#endif
