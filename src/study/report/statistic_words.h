/* Headings, captions and notes for chosen statistics. `at` is a cell of the table, whose labels
 * hold. */
#ifndef SCCE_REPORT_STATISTIC_WORDS_H
#define SCCE_REPORT_STATISTIC_WORDS_H

#include "study/report/statistics.h"

/* It names the interval or the offset only if the table has several. */
const char *statistic_heading(const report_options *options, const cell *at, statistic_list all,
                              const shown_statistic *which, arena *memory);

/* Such as "bias, RMSE and size". */
const char *statistics_caption(statistic_list all, arena *memory);

void statistics_explain(table *sheet, const report_options *options, const cell *at,
                        statistic_list all);

/* Says what the ratios are over, if the statistics have one. */
void report_note_references(table *sheet, const report_options *options, statistic_list all,
                            cell_runs shown);

/* Adds its value in the cell to the table. */
void statistic_add(table *sheet, const chosen_statistics *chosen, const report_options *options,
                   const shown_statistic *which, const cell *at, bool with_error, const char *mark);

#endif
