/* What a report of a study shows, and how. */
#ifndef SCCE_REPORT_REPORT_OPTIONS_H
#define SCCE_REPORT_REPORT_OPTIONS_H

#include "study/report/numbers.h"
#include "study/summary/long_table.h"
#include "study/summary/reference.h"

/* As typed. Any of it may be zero. */
typedef struct {
    const char *format, *layout, *experiment, *variant, *estimator, *term;
    const char *statistics, *scale, *digits, *relative_to;
    bool with_errors, with_quantiles, size_adjusted;
} report_request;

typedef struct {
    const study *plan;
    const char *name; /* of the study, in messages */
    report_request asked;
    table_style style;
    bool as_csv, as_journal;
    const char *term; /* NULL: all in CSV, and in tables those of report_terms */
    number_style numbers;
    further_summaries further;

    /* Only while a report is written. */
    const size_t
        *places; /* by cell: NOT_FOUND if hidden, or else any place in --estimator, from 1 */
    study_references references;
} report_options;

#endif
