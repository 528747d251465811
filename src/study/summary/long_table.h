/* The summaries as columns, with a row for each cell and term. The CSV and the results file
 * are both written from it. */
#ifndef SCCE_SUMMARY_LONG_TABLE_H
#define SCCE_SUMMARY_LONG_TABLE_H

#include "format/frame.h"
#include "study/summary/distribution.h"

/* Free the frame's memory afterwards, whatever this returns. */
bool long_table_build(frame *sheet, const study_ledger *ledger, const further_summaries *further,
                      problem *why);

#endif
