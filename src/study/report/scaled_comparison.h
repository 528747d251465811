/* A run beside Juodis and Weidner's tables, which scale the errors by n^(1/4). */
#ifndef SCCE_REPORT_SCALED_COMPARISON_H
#define SCCE_REPORT_SCALED_COMPARISON_H

#include "fit/table/data_table.h"
#include "study/report/study_report.h"

/* Whether an experiment is named for one of their designs: JW1, JW2, ... */
bool scaled_is_wanted(const study *plan);

/* Whether an open table is of their kind: dgp, n, pi, estimator, scaled_bias and scaled_var. */
static inline bool scaled_is_offered(const data_table *data) {
    return data_has(data, "scaled_bias");
}

/* Bad input if no cell of the run is among the table's. */
bool report_scaled_comparison(const study_ledger *ledger, data_table *data, table_style style,
                              bool as_csv, text *out, problem *why);

#endif
