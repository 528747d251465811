/* What each experiment has beyond bias and RMSE: quantiles, findings, intervals, t tests and
 * other tests. */
#ifndef SCCE_REPORT_EXPERIMENT_TABLES_H
#define SCCE_REPORT_EXPERIMENT_TABLES_H

#include "study/report/statistics.h"

/* With `chosen`, those statistics in their place. */
void report_experiments(const study_ledger *ledger, const report_options *options,
                        const chosen_statistics *chosen, text *out);

#endif
