#include "cli/progress.h"

#include "base/clock.h"
#include "cli/program.h"
#include "format/progress_line.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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

void progress_show(progress *meter, double share) {
    double now = clock_seconds(), elapsed = now - meter->started;
    if (meter->quiet || now < meter->next)
        return;
    progress_line line = progress_line_of(share, elapsed, meter->terminal);
    if (!meter->terminal) {
        meter->next = now + fmin(fmax(elapsed / 2, 10), 600);
        program_say("%s", line.words);
        return;
    }
    fprintf(stderr, "\r%s\033[K", line.words);
    meter->next = now + 0.2;
    meter->drawn = true;
}

void progress_clear(progress *meter) {
    if (meter->drawn)
        fputs("\r\033[K", stderr);
    meter->drawn = false;
}
