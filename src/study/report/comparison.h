/* A run beside the published numbers. */
#ifndef SCCE_REPORT_COMPARISON_H
#define SCCE_REPORT_COMPARISON_H

#include "fit/table/data_table.h"
#include "study/report/study_report.h"

typedef struct {
    const char *experiment, *knots;
    double pi, units, periods, bias, rmse;
} published_cell;

typedef struct {
    published_cell *cells;
    size_t count;
} published;

/* Columns experiment, pi, knots, N, T, bias and rmse. */
bool published_open(data_table *data, const char *path, problem *why);
bool published_read(published *out, arena *memory, data_table *data, problem *why);

/* Bad input if no cell of the run is among the published ones. */
bool report_comparison(const study_ledger *ledger, const published *paper, table_style style,
                       bool as_csv, text *out, problem *why);

#endif
