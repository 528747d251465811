/* What is left of a fit whose residuals cannot be told from rounding error. */
#ifndef SCCE_ANALYSIS_ROUNDING_H
#define SCCE_ANALYSIS_ROUNDING_H

#include "fit/sample/sample.h"

/* Whether the rounding of the outcome's largest values is as large as many of its changes, as in
 * an explosive series. A fit may then look exact and be nothing of the kind. */
bool rounding_swamps(const sample *rows);

/* A slope of pure rounding error becomes 0, or NaN if the outcome is swamped. */
void rounding_clear_slopes(const sample *rows, bool swamped, double *slopes);

/* The status in words, but for an exact fit that may be none. */
const char *rounding_status_text(bool swamped, scce_status status);

#endif
