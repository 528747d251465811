/* A published table's matches beside our numbers. */
#ifndef SCCE_PUBLISHED_LAYOUTS_H
#define SCCE_PUBLISHED_LAYOUTS_H

#include "study/published/published.h"

/* In Monte Carlo errors of the difference: any further apart is a disagreement. */
#define WIDEST_Z 3.0

/* For a table of bias and RMSE, and for one of the scaled errors' mean and variance. */
void published_write_ratios(const study_ledger *ledger, const published *paper,
                            const report_options *options, text *out);
void published_write_scaled(const study_ledger *ledger, const published *paper,
                            const report_options *options, text *out);

#endif
