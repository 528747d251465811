/* scce compare, apart from its command line. */
#ifndef SCCE_PUBLISHED_COMPARE_H
#define SCCE_PUBLISHED_COMPARE_H

#include "study/report/study_report.h"

/* `folder` has the tables that come with the program. Without a `path`, the one of them that
 * matches most cells is taken. A table that does not name its keys gets those of one with the same
 * columns. */
bool published_compare(const study_ledger *ledger, const char *path, const char *folder,
                       const report_options *options, remarks *said, text *out, problem *why);

#endif
