/* What the user asks to see of a study, by name: the flags of `scce table`, and the library's. */
#ifndef SCCE_REPORT_REQUEST_H
#define SCCE_REPORT_REQUEST_H

#include "study/report/study_report.h"

/* Sets the flag of that name, without its dashes. A switch takes "true" or "false", and NULL clears
 * any. The value is not copied. */
bool report_set(report_request *asked, const char *name, const char *value, problem *why);

/* `name` stands for the study in messages. If report_needs_values, the caller must then give the
 * options a store. */
bool report_choose(const study *plan, const char *name, const report_request *asked,
                   report_options *options, problem *why);

/* What needs the single replications, as a flag; NULL if nothing does. */
static inline const char *report_needs_values(const report_options *options) {
    return options->further.has_quantiles      ? "--quantiles"
           : options->further.relative_to      ? "--relative-to"
           : options->further.is_size_adjusted ? "--size-adjusted"
                                               : NULL;
}

bool report_write(const study_ledger *ledger, const report_options *options, text *out,
                  problem *why);

#endif
