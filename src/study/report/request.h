/* What the user asks to see of a study, by name: the flags of `scce table`, and the library's. */
#ifndef SCCE_REPORT_REQUEST_H
#define SCCE_REPORT_REQUEST_H

#include "study/report/study_report.h"

/* Any of it may be zero. */
typedef struct {
    const char *format, *estimator, *term, *relative_to;
    bool with_errors, with_quantiles;
} report_request;

/* `name` stands for the study in messages. If the options have quantiles or a reference, the caller
 * must then give them a store. */
bool report_choose(const study *plan, const char *name, const report_request *asked,
                   report_options *options, problem *why);

/* What needs the single replications, as a flag; NULL if nothing does. */
static inline const char *report_needs_values(const report_options *options) {
    return options->further.has_quantiles ? "--quantiles"
           : options->further.relative_to ? "--relative-to"
                                          : NULL;
}

bool report_write(const study_ledger *ledger, const report_options *options, text *out,
                  problem *why);

#endif
