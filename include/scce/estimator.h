/* An estimator of your own in C, for `function = LIBRARY.so:NAME` in an [estimator] section.
 *
 * It needs this header and no library. Later versions only add members at the ends of the structs,
 * so a compiled function keeps working. */
#ifndef SCCE_ESTIMATOR_H
#define SCCE_ESTIMATOR_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SCCE_ESTIMATOR_VERSION 1

/* A parameter is one value. An input has one, N, T, or N times T, which is laid out as y is. */
typedef struct {
    const char *name;
    const double *values;
    size_t count;
} scce_argument;

/* Unit i's outcome in period t is y[i * periods + t], and its regressor j is
 * x[(i * periods + t) * regressors + j]. A cell that is not observed is NaN. All of it is valid
 * only during the call. */
typedef struct {
    unsigned version; /* the engine's SCCE_ESTIMATOR_VERSION */
    size_t units, periods, regressors, terms;
    const double *y, *x;
    const scce_argument *arguments;
    size_t argument_count;
    uint64_t seed; /* for this replication. rand, random and drand48 have been seeded with it */
} scce_call;

/* Write a value for each term in `estimate`, and in any of the next four. `tests` and `findings`
 * have one for each name in the section's lists, in their order. */
typedef struct {
    double *estimate, *se, *df, *low, *high;
    double *tests, *findings;
    const char *message; /* may be set to why it failed */
} scce_answer;

/* Anything but 0 makes the replication a failed one. */
typedef int scce_estimator_function(const scce_call *call, scce_answer *answer);

/* The values of the input or parameter with that name, or NULL. */
static inline const double *scce_argument_values(const scce_call *call, const char *name) {
    for (size_t k = 0; k < call->argument_count; k++)
        if (!strcmp(call->arguments[k].name, name))
            return call->arguments[k].values;
    return NULL;
}

#ifdef __cplusplus
}
#endif

#endif
