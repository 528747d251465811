/* The cells that a replay is about, and their names. */
#ifndef SCCE_REPLAY_FOCUS_H
#define SCCE_REPLAY_FOCUS_H

#include "format/table.h"
#include "study/plan/lookup.h"

/* What is NULL or 0 leaves the choice open. The names may be lists. */
typedef struct {
    panel_address panels;
    const char *estimator, *term;
} cell_filter;

typedef struct {
    const cell **cells;
    size_t count;
    const char *term;
} cell_focus;

/* Chooses as a table does. Bad input if that leaves no cell; `name` is the study's in that message.
 */
bool focus_make(cell_focus *out, const study *plan, const char *name, const cell_filter *wanted,
                arena *memory, problem *why);

/* The flags that choose the cell, each after a space. Replications count from 1 here and below. */
void focus_put_flags(const cell *at, uint64_t replication, text *out);

/* The first fields of a row of CSV, each with its comma. */
#define FOCUS_COLUMNS "experiment,variant,estimator,N,T,replication,"
void focus_put_csv(const cell *at, uint64_t replication, text *out);

/* Such as "IFE", "FE, long run" or "Tests of x1". NULL without memory. */
const char *focus_label(const cell *at, arena *memory);

/* "estimate", or the name of an interval, a test or a finding. */
const char *focus_output_name(const study *plan, const output *what);

/* Zero where it is only the rounding of an exact fit. */
static inline double focus_error(const cell *at, size_t term_number, double estimate) {
    double truth = at->declared.terms.values[term_number];
    return fabs(estimate - truth) > 1e-13 * fabs(truth) ? estimate - truth : 0;
}

#endif
