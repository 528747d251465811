/* A table with a row for each of an experiment's cells, or for each of their measures. */
#ifndef SCCE_REPORT_LISTING_H
#define SCCE_REPORT_LISTING_H

#include "study/report/model_notes.h"
#include "study/report/study_report.h"
#include "study/summary/survey.h"

typedef struct {
    const study_ledger *ledger;
    const report_options *options; /* with the term in hand, if any */
    const cell *first, *end;       /* of the experiment */
    bool has_variants;
    study_survey all;
    table sheet;
    model_notes notes;
    bool lacks_errors;
    const cell *last; /* of the latest row */
    text *out;
} listing;

/* Starts the heading row, up to T. `measure_heading` is NULL if rows are cells. */
void listing_start(listing *part, const char *estimator_heading, const char *measure_heading);

/* Starts a row. False, having finished it, if the cell is not identified. */
bool listing_start_row(listing *part, const cell *at, const measure *kind);

/* Each row's last call; the heading's takes NOT_FOUND. */
void listing_end_row(listing *part, size_t which);

/* Writes the table, after the experiment's name, unless it has no rows. */
void listing_write(listing *part, const char *title);

#define LISTING_WRITE(part, ...)                                                                   \
    listing_write(part, text_format(&(part)->sheet.memory, __VA_ARGS__))

#endif
