/* The chosen rows and columns of the long table, as CSV. */
#ifndef SCCE_REPORT_STUDY_CSV_H
#define SCCE_REPORT_STUDY_CSV_H

#include "study/report/statistics.h"

/* A journal's has a column for each statistic and T. It scales and rounds the statistics in place.
 */
void report_csv(const report_options *options, chosen_statistics *chosen, text *out);

#endif
