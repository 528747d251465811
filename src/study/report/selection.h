/* Which cells and terms a report shows. */
#ifndef SCCE_REPORT_SELECTION_H
#define SCCE_REPORT_SELECTION_H

#include "study/report/report_options.h"

/* Sets the options' places from the experiments, variants and estimators asked for. */
bool report_select(report_options *options, arena *memory, problem *why);

bool report_shows(const report_options *options, const cell *at);

/* The one asked for; or else each cell's first slope, and every term that is no slope. */
name_array report_terms(const report_options *options, const cell *first, const cell *end,
                        arena *memory);

static inline size_t report_term(const report_options *options, const cell *at) {
    return options->term ? declaration_term(&at->declared, options->term) : 0;
}

/* The end of the experiment that the cell is in. */
const cell *report_experiment_end(const study *plan, const cell *at);

/* Neighbouring cells that differ only in N and T. */
typedef struct {
    const cell *first;
    size_t count;
    size_t place; /* of its estimator, among the design's */
} cell_run;

typedef struct {
    cell_run *items;
    size_t count;
} cell_runs;

/* Those shown, in the study's order, but with a design's runs by estimator, in the order asked for.
 * Failure shows in `memory`. */
cell_runs report_runs(const report_options *options, const cell *first, const cell *end,
                      arena *memory);

#endif
