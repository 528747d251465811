#ifndef SCCE_BASE_CLOCK_H
#define SCCE_BASE_CLOCK_H

#include <time.h>

static inline double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static inline void clock_sleep(double seconds) {
    time_t whole = (time_t)seconds;
    struct timespec span = {whole, (long)(1e9 * (seconds - (double)whole))};
    nanosleep(&span, NULL);
}

/* Sleeps a little, and longer each time up to a few milliseconds. Zero `naps` on activity. */
static inline void clock_nap(unsigned *naps) {
    enum { LONGEST = 8 };
    clock_sleep(20e-6 * (1 << *naps));
    *naps += *naps < LONGEST;
}

#endif
