#include "format/progress_line.h"

#include <math.h>
#include <stdio.h>

enum { BAR_WIDTH = 30 };

static const char *duration_text(double seconds, char (*buffer)[32]) {
    long whole = lround(fmin(seconds, 1e9));
    snprintf(*buffer, sizeof *buffer, "%ld:%02ld:%02ld", whole / 3600, whole / 60 % 60, whole % 60);
    return *buffer;
}

progress_line progress_line_of(double share, double elapsed, bool as_bar) {
    progress_line line;
    char spent[32], rest[32], bar[BAR_WIDTH + 1] = "";
    const char *left = share > 0 ? duration_text(elapsed * fmax(0, 1 - share) / share, &rest) : "?";
    int percent = (int)floor(100 * share);
    duration_text(elapsed, &spent);
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i + 1 <= share * BAR_WIDTH ? '#' : '.';
    if (as_bar)
        snprintf(line.words, sizeof line.words, "[%s] %3d%%  %s  ETA %s", bar, percent, spent,
                 left);
    else
        snprintf(line.words, sizeof line.words, "%d%% done in %s, ETA %s", percent, spent, left);
    return line;
}
