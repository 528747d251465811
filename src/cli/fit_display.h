/* How scce fit prints its specifications. */
#ifndef SCCE_CLI_FIT_DISPLAY_H
#define SCCE_CLI_FIT_DISPLAY_H

#include "cli/arguments.h"
#include "fit/report/lineup.h"
#include "fit/report/report.h"

enum { FIT_DISPLAY_COUNT = 8 };

/* These flags follow those of the files. */
extern const flag fit_display_flags[FIT_DISPLAY_COUNT];

/* Start with {0}, and free the columns' memory afterwards. */
typedef struct {
    const arguments *first;
    arguments shared; /* the flags of the whole output, from whichever specification has them */
    report_format format;
    bool as_journal;
    lineup columns;
} fit_display;

bool fit_display_read(fit_display *display, const arguments *first, problem *why);

/* There is an analysis for each specification. */
bool fit_display_write(fit_display *display, const fit_analysis *analyses, text *out, problem *why);

#endif
