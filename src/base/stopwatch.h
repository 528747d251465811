/* Where a replication's time goes. Only the benchmark supplies a stopwatch; NULL costs nothing. */
#ifndef SCCE_BASE_STOPWATCH_H
#define SCCE_BASE_STOPWATCH_H

#include "base/clock.h"

typedef enum { PHASE_DRAWING, PHASE_BASIS, PHASE_PROJECTION, PHASE_REST, PHASE_COUNT } phase;

typedef struct {
    double last, seconds[PHASE_COUNT];
} stopwatch;

/* Charges the time since the last call to a phase. */
static inline void stopwatch_charge(stopwatch *timer, phase spent_on) {
    if (!timer)
        return;
    double now = clock_seconds();
    timer->seconds[spent_on] += now - timer->last;
    timer->last = now;
}

#endif
