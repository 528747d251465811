/* A caller's way to end long work. */
#ifndef SCCE_BASE_INTERRUPTION_H
#define SCCE_BASE_INTERRUPTION_H

#include "base/clock.h"

#include <stdbool.h>

/* With no `asked`, it never happens. */
typedef struct {
    int (*asked)(void *context);
    void *context;
    double next_time;
    bool happened;
} interruption;

/* Asks at most twenty times a second, and not in the first twentieth. NULL never happens. */
static inline bool interruption_check(interruption *watch) {
    if (!watch || !watch->asked || watch->happened)
        return watch && watch->happened;
    double now = clock_seconds();
    if (now >= watch->next_time) {
        watch->happened = watch->next_time && watch->asked(watch->context);
        watch->next_time = now + 0.05;
    }
    return watch->happened;
}

#endif
