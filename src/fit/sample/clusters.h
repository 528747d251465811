/* --cluster: the groups of units within which errors may be correlated. */
#ifndef SCCE_SAMPLE_CLUSTERS_H
#define SCCE_SAMPLE_CLUSTERS_H

#include "fit/sample/sample.h"
#include "fit/sample/table_rows.h"

/* Sets the sample's `clusters`, once it has its own numbers of units. It gets none if each unit is
 * alone in its cluster. */
bool clusters_find(table_rows *work, sample *chosen, problem *why);

#endif
