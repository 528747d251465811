/* Whether the units share their periods, as averages across them need. */
#ifndef SCCE_SAMPLE_ALIGNMENT_H
#define SCCE_SAMPLE_ALIGNMENT_H

#include "fit/sample/sample.h"
#include "fit/sample/table_rows.h"

/* Warns if the units date one period differently, or else of periods that hold only one or two.
 * The sample's rows still have the table's numbers of units and periods. */
void alignment_examine(table_rows *work, const sample *chosen, const data_selection *wanted);

#endif
