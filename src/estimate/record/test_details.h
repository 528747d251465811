/* What a test finds beside its statistic and p-value, and what it keeps for the next panel. */
#ifndef SCCE_RECORD_TEST_DETAILS_H
#define SCCE_RECORD_TEST_DETAILS_H

#include "base/hash.h"
#include "base/memory.h"

enum { CRITICAL_LEVELS = 3 };
static const int critical_percents[CRITICAL_LEVELS] = {1, 5, 10};

typedef struct {
    const char *obstacle;   /* why there is no result, if the status alone would mislead */
    size_t units, left_out; /* in the statistic, and not; both 0 if it does not count them */
    size_t components;      /* that it removed */
    size_t lags;
    size_t draws; /* of a simulated null law, which then gives the critical values */
    double critical[CRITICAL_LEVELS];
} test_details;

typedef struct {
    hash key;       /* of all that the draws depend on */
    double *values; /* ascending */
    size_t count, capacity;
} null_law;

enum { KEPT_LAWS = 64 };

/* The latest laws that were simulated. Set `memory`, and leave the rest zero. */
typedef struct null_laws {
    arena *memory;
    null_law kept[KEPT_LAWS];
    size_t next;
} null_laws;

#endif
