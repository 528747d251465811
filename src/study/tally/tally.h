/* What one replication gives for an output, and the running totals of many.
 *
 * Both are stored in results files and journals, so a layout never changes: a new statistic is a
 * new output, with a layout of its own if need be. docs/results.md describes them. */
#ifndef SCCE_TALLY_TALLY_H
#define SCCE_TALLY_TALLY_H

#include "estimate/record/declaration.h"

/* Row 0 of the values is an scce_status. These are the rows that follow. */
typedef enum {
    LAYOUT_ESTIMATES,   /* each estimate */
    LAYOUT_INTERVALS,   /* each term's standard error and ends, and the resamples that failed */
    LAYOUT_TEST,        /* the statistic and the p-value */
    LAYOUT_T_INTERVALS, /* each term's standard error and ends, and then each term's degrees */
    LAYOUT_POWER,       /* for each term, 1 if its interval leaves out the truth plus the offset */
    LAYOUT_CHOICE,      /* the number of the choice that the estimator made */
    LAYOUT_COUNTS       /* other numbers that it found */
} tally_layout;

static inline bool layout_has_intervals(tally_layout layout) {
    return layout == LAYOUT_INTERVALS || layout == LAYOUT_T_INTERVALS;
}

/* What an output's values are held against. */
typedef struct {
    tally_layout layout;
    size_t terms;
    const double *truths;
    double level, offset;
    size_t choices, counts;
} tally_rule;

enum { ROW_STATUS, ROW_FIRST_VALUE, ROWS_PER_INTERVAL = 3 };
enum { MOST_OUTPUT_ROWS = ROW_FIRST_VALUE + (ROWS_PER_INTERVAL + 1) * MOST_TERMS };
size_t tally_rows(const tally_rule *rule);

/* A tally is a count for each status, a bit for each variable found not finite, then exact sums. */
enum { TALLY_STATUSES = 16, TALLY_FAULTS = TALLY_STATUSES, TALLY_SUMS = TALLY_FAULTS + 2 };

/* For each term. An estimate has the first five, an interval all of them, and a count the first
 * two, of itself. */
typedef enum {
    SUM_ERROR,
    SUM_ERROR_2,
    SUM_ERROR_3,
    SUM_ERROR_4,
    SUM_ABSOLUTE_ERROR,
    SUM_COVERED,
    SUM_LENGTH,
    SUM_LENGTH_2,
    SUM_SE,
    SUM_SE_2,
    SUM_SE_ERROR,
    SUM_SE_ERROR_2,
    SUM_LAST_ROW, /* failed resamples, or degrees of freedom */
    SUMS_PER_INTERVAL,
    SUMS_PER_ESTIMATE = SUM_COVERED,
    SUM_EVENTS = 0 /* the only sum of a test, of a term's power, or of a choice */
} tally_sum;

/* Larger values would overflow their fourth powers' sums; they count as not finite. */
#define LARGEST_TALLIED 1e60

size_t tally_words(const tally_rule *rule);

/* `values` are one replication's rows; `estimates` are those that its intervals are about. */
void tally_add(int64_t *tally, const tally_rule *rule, const double *values,
               const double *estimates);
void tally_note_fault(int64_t *tally, size_t variable);
void tally_merge(int64_t *tally, const int64_t *other, size_t words);

uint64_t tally_replications(const int64_t *tally);
bool tally_has_fault(const int64_t *tally, size_t variable);

/* Over the replications that did not fail; NaN if there are none. `item` is a term or a
 * choice. */
double tally_mean(const int64_t *tally, tally_layout layout, size_t item, tally_sum which);

#endif
