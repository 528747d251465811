#include "cli/progress.h"

#include "base/clock.h"
#include "cli/program.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BAR_WIDTH = 30 };

static bool parent_has_terminal(void) {
    char link[64], target[64] = "";
    snprintf(link, sizeof link, "/proc/%ld/fd/2", (long)getppid());
    return readlink(link, target, sizeof target - 1) > 0 &&
           (text_starts(target, "/dev/pts/") || text_starts(target, "/dev/tty"));
}

progress progress_start(bool quiet, bool under_launcher) {
    const char *kind = getenv("TERM");
    bool terminal = (isatty(STDERR_FILENO) || (under_launcher && parent_has_terminal())) &&
                    !(kind && !strcmp(kind, "dumb"));
    double now = clock_seconds();
    return (progress){quiet, terminal, false, now, now + (terminal ? 0.2 : 10)};
}

static const char *duration_text(double seconds, char (*buffer)[32]) {
    long whole = lround(fmin(seconds, 1e9));
    snprintf(*buffer, sizeof *buffer, "%ld:%02ld:%02ld", whole / 3600, whole / 60 % 60, whole % 60);
    return *buffer;
}

void progress_show(progress *meter, double share) {
    double now = clock_seconds(), elapsed = now - meter->started;
    if (meter->quiet || now < meter->next)
        return;
    char spent[32], rest[32];
    const char *left = share > 0 ? duration_text(elapsed * fmax(0, 1 - share) / share, &rest) : "?";
    if (!meter->terminal) {
        meter->next = now + fmin(fmax(elapsed / 2, 10), 600);
        program_say("%.0f%% done in %s, ETA %s", floor(100 * share), duration_text(elapsed, &spent),
                    left);
        return;
    }
    char bar[BAR_WIDTH + 1] = "";
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i + 1 <= share * BAR_WIDTH ? '#' : '.';
    fprintf(stderr, "\r[%s] %3.0f%%  %s  ETA %s\033[K", bar, floor(100 * share),
            duration_text(elapsed, &spent), left);
    meter->next = now + 0.2;
    meter->drawn = true;
}

void progress_clear(progress *meter) {
    if (meter->drawn)
        fputs("\r\033[K", stderr);
    meter->drawn = false;
}
