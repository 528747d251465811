/* A study's results and plans, for people and for programs. */
#ifndef SCCE_REPORT_STUDY_REPORT_H
#define SCCE_REPORT_STUDY_REPORT_H

#include "format/table.h"
#include "study/summary/distribution.h"

typedef struct {
    table_style style;
    bool as_csv;
    const estimator *method; /* NULL for all */
    const char *term;        /* NULL: all in CSV, and in tables those of report_terms */
    bool with_errors;        /* Monte Carlo errors beside bias and RMSE */
    further_summaries further;
} report_options;

/* Bias and RMSE of one term, in the layout of the paper's supplement. */
void report_accuracy(const study_ledger *ledger, const report_options *options, text *out);

bool report_csv(const study_ledger *ledger, const report_options *options, text *out, problem *why);
void report_plan(const study *plan, text *out);

/* Shared by the tables. */

/* The one asked for; or else each cell's first slope, and every term that is no slope. */
name_array report_terms(const report_options *options, const cell *first, const cell *end,
                        arena *memory);

static inline size_t report_term(const report_options *options, const cell *at) {
    return declaration_term(&at->declared, options->term);
}

/* Such as "the slope of x1". */
const char *report_term_words(const report_options *options, const cell *at, arena *memory);

/* The estimator; or for a test of the panel, the variable. */
static inline const char *report_label(const cell *at) {
    return declaration_estimates(&at->declared) ? at->declared.method->label
                                                : at->declared.terms.names[0];
}

bool report_shows(const report_options *options, const cell *at);

/* Such as "PARTIAL: 37% of the replications are done"; false, adding nothing, if it is whole. */
bool report_partial(const study_ledger *ledger, text *out);

/* Adds the notes that every table of results carries. */
void report_footer(table *sheet, const study_ledger *ledger);

/* "*" if some replications of the output failed, with a note on how many and why; else "". */
const char *report_failures(table *sheet, const study_ledger *ledger, const cell *at, size_t which);

/* Four decimals, as in the paper, unless `scale` would vanish or sprawl in them. */
void report_number(table *sheet, statistic found, double scale, int decimals, bool with_error,
                   const char *mark);

#endif
