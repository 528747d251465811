/* How far a run has come, for people. */
#ifndef SCCE_FORMAT_PROGRESS_LINE_H
#define SCCE_FORMAT_PROGRESS_LINE_H

#include <stdbool.h>

typedef struct {
    char words[120];
} progress_line;

/* A bar that is drawn over the last one, or a sentence for a log. */
progress_line progress_line_of(double share, double elapsed, bool as_bar);

#endif
