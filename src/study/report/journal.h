/* The table that journals print: N down, T across, a group of columns for each statistic, and a
 * block for each estimator or variant. */
#ifndef SCCE_REPORT_JOURNAL_H
#define SCCE_REPORT_JOURNAL_H

#include "study/report/statistics.h"

void report_journal(const study_ledger *ledger, const report_options *options,
                    const chosen_statistics *chosen, text *out);

#endif
