/* A bar on a terminal; an occasional plain line in a log. */
#ifndef SCCE_CLI_PROGRESS_H
#define SCCE_CLI_PROGRESS_H

#include <stdbool.h>

typedef struct {
    bool quiet, terminal, drawn;
    double started, next;
} progress;

/* Under a launcher our own standard error is a pipe, so the launcher's is what counts. */
progress progress_start(bool quiet, bool under_launcher);
void progress_show(progress *meter, double share);

/* Wipes the bar, so that a message can follow. */
void progress_clear(progress *meter);

#endif
