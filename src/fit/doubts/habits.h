/* What users of R and Stata type by habit, and means something else here or nothing. */
#ifndef SCCE_DOUBTS_HABITS_H
#define SCCE_DOUBTS_HABITS_H

#include "base/remarks.h"
#include "fit/table/contents.h"

/* Warns if a regressor that is a formula reads like a list of them. */
void habits_examine_regressor(const data_table *data, const char *source, const char *flag,
                              remarks *said);

/* For a variable that was refused: how it is written here, or that it does not exist. NULL if it
 * shows no such habit. */
const char *habits_explain(const data_table *data, const char *source);

/* Our name for another program's option, given without dashes; or NULL. */
const char *habits_option(const char *name);

#endif
