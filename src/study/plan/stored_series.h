/* A column of data as an attachment. docs/results.md gives the layout. */
#ifndef SCCE_PLAN_STORED_SERIES_H
#define SCCE_PLAN_STORED_SERIES_H

#include "study/plan/recipe.h"
#include "study/simulate/design.h"

enum { MOST_STORED_CELLS = 8000000 };

/* From [unit][period] values. One that each unit, or each period, keeps throughout is stored once.
 * These two give no name, and failure shows in `memory`. */
attachment series_pack(const double *values, size_t units, size_t periods, arena *memory);
attachment series_pack_labels(const char *const *labels, size_t units, arena *memory);

/* Completes a series that has its keys, and points into the attachments. False if they do not fit.
 */
bool series_unpack(data_series *series, const attachment *values, const attachment *labels);

#endif
