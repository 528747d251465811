/* The columns of the long table that a report shows. */
#ifndef SCCE_REPORT_STATISTICS_H
#define SCCE_REPORT_STATISTICS_H

#include "study/report/naming.h"

#define ADJUSTED_POWER_NOTE                                                                        \
    "Adjusted power is at the critical value that gives the test its nominal size in that cell."

/* What follows the stem in a column's name. */
typedef enum {
    BY_NOTHING,
    BY_INTERVAL,
    BY_INTERVAL_AND_OFFSET,
    BY_TEST,
    BY_CHOICE,
    BY_FINDING,
    BY_NAME
} name_ending;

/* Such as all the columns power_SE_OFFSET. */
typedef struct {
    const char *stem;
    name_ending ending;
    number_kind kind;
    const char *heading, *noun, *note;
} statistic_family;

typedef struct {
    const frame_column *values, *errors; /* the second may be NULL */
    const statistic_family *family;
    const char *subject; /* the interval, test, choice, finding or setting */
    double offset;
    bool is_error; /* of another column */
    size_t listed_as;
} shown_statistic;

typedef struct {
    frame sheet;
    size_t *first_rows; /* by cell */
    shown_statistic *items;
    size_t count;
} chosen_statistics;

/* Turns on what the listed statistics need. `list` may be NULL. */
void statistics_imply(const char *list, further_summaries *further, arena *memory);

/* Those listed; or else a journal's usual ones, or every column. Free the sheet's memory
 * afterwards, whatever this returns. */
bool statistics_choose(chosen_statistics *out, const study_ledger *ledger,
                       const report_options *options, problem *why);

static inline size_t statistics_row(const chosen_statistics *chosen, const report_options *options,
                                    const cell *at) {
    return chosen->first_rows[at - options->plan->cells] + report_term(options, at);
}

figure statistic_figure(const chosen_statistics *chosen, const shown_statistic *which, size_t row);

/* The output whose failures it leaves out, or NOT_FOUND if the cell has no such statistic. */
size_t statistic_output(const chosen_statistics *chosen, const shown_statistic *which,
                        const report_options *options, const cell *at);

typedef struct {
    const shown_statistic **items;
    size_t count;
} statistic_list;

/* Those that any of the runs has. Failure shows in `memory`. */
statistic_list statistics_of(const chosen_statistics *chosen, const report_options *options,
                             cell_runs shown, arena *memory);

/* The shown runs that have any of the statistics: estimates of the term in hand, or without one,
 * tests of the panel. */
cell_runs report_runs_with(const chosen_statistics *chosen, const report_options *options,
                           const cell *first, const cell *end, arena *memory);

#endif
