/* A study's results and plans, for people and for programs. */
#ifndef SCCE_REPORT_STUDY_REPORT_H
#define SCCE_REPORT_STUDY_REPORT_H

#include "study/report/naming.h"

#define NOT_IDENTIFIED_NOTE "n.i.: not identified; the basis leaves too few of the T periods."

/* In characters, for text tables of chosen statistics. */
enum { WIDEST_TEXT = 120 };

/* Bias and RMSE of one term, in the layout of the paper's supplement. */
void report_accuracy(const study_ledger *ledger, const report_options *options, text *out);

void report_plan(const study *plan, text *out);

/* Shared by the tables. */

/* The estimator; or for a test of the panel, the variable. */
static inline const char *report_label(const cell *at) {
    return declaration_estimates(&at->declared) ? at->declared.method->label
                                                : at->declared.terms.names[0];
}

static inline bool report_is_partial(const study_ledger *ledger) {
    return ledger->missing || ledger->plan->origin.shards > 1;
}

/* Such as "PARTIAL: 37% of the replications are done"; false, adding nothing, if it is whole. */
bool report_partial(const study_ledger *ledger, text *out);

/* Adds the notes that every table of results carries. */
void report_footer(table *sheet, const study_ledger *ledger);

/* "*" if some replications of the output failed, with a note on how many and why; else "". */
const char *report_failures(table *sheet, const study_ledger *ledger, const cell *at, size_t which);

/* Adds a cell, and a note if it is scaled. */
void report_figure(table *sheet, const report_options *options, figure shown, bool with_error,
                   const char *mark);

#endif
