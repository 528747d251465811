/* Linear restrictions on the slopes, as --wald takes them. */
#ifndef SCCE_ANALYSIS_HYPOTHESIS_H
#define SCCE_ANALYSIS_HYPOTHESIS_H

#include "fit/sample/sample.h"

/* The weights times the slopes, plus the number, are 0. */
typedef struct {
    double weights[SCCE_MAX_REGRESSORS], number;
} restriction;

/* {0} is none. No restriction follows from the others. */
typedef struct {
    const char *words; /* as they were understood */
    restriction items[SCCE_MAX_REGRESSORS];
    size_t count;
} hypothesis;

/* Bad input if they are not linear, or contradict each other. */
bool hypothesis_read(hypothesis *out, const char *source, const sample *rows, arena *memory,
                     remarks *said, problem *why);

#endif
