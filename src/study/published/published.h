/* A paper's table as CSV, matched to a study's cells. The CSV names its own keys and scale;
 * docs/results.md says how. */
#ifndef SCCE_PUBLISHED_PUBLISHED_H
#define SCCE_PUBLISHED_PUBLISHED_H

#include "fit/table/data_table.h"
#include "study/report/study_report.h"

enum { MOST_KEYS = 16 };

/* One of our columns must hold `before`, then the row's value of their column, if any. */
typedef struct {
    const char *ours, *before, *theirs;
    size_t place; /* of their column, in the table that the form came from */
    const data_column *values;
    const frame_column *found;
} published_key;

/* From the first row that fills the column keys, and from its scale, replications, digits and
 * source. */
typedef struct {
    published_key keys[MOST_KEYS];
    size_t key_count;
    bool at_defaults; /* the estimator's options must be */
    const char *scale, *source;
    double replications, digits; /* the digits are NaN if rounding does not count */
} published_form;

typedef struct {
    size_t row, summary_row, term_number;
    const cell *ours;
    double bias, spread, scale; /* the spread is the RMSE, or the variance of a scaled table */
} published_match;

/* Start with {0}. */
typedef struct {
    data_table data;
    published_form form;
    bool is_scaled, describes_itself;
    const data_column *bias, *spread, **texts; /* the last by position */
    published_match *matches;
    size_t match_count;
    arena memory;
} published;

/* From its header alone. */
bool published_names_keys(const char *path);

/* Free it afterwards, whatever these return. */
bool published_read(published *paper, const char *path, problem *why);
void published_free(published *paper);

/* Gives a table that does not describe itself the form of another, if it has the same columns. */
bool published_borrow_form(published *paper, const published *model);

/* `summary` is the study's long table. Bad input if no row matches. */
bool published_match_cells(published *paper, const study *plan, const frame *summary, problem *why);

/* An empty number is 0, as pi is in a design that has none. */
static inline double published_number(const published_key *key, size_t summary_row) {
    return isnan(key->found->numbers[summary_row]) ? 0 : key->found->numbers[summary_row];
}

/* The row's value of a key, as our column has it. */
void published_put_key(const published_key *key, const published_match *match, const char *name,
                       frame *sheet);

#endif
