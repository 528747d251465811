/* How much of the outcome an estimate explains. */
#ifndef SCCE_ANALYSIS_GOODNESS_H
#define SCCE_ANALYSIS_GOODNESS_H

#include "fit/analysis/findings.h"

typedef struct {
    const char *name, *label;
} goodness_words;

extern const goodness_words goodness_table[GOODNESS_COUNT];

/* The outcome's variation in the rows of an estimate. Start with {0}. */
typedef struct {
    double count, mean, within, between;
} outcome_spread;

void goodness_add_unit(outcome_spread *spread, const double *values, size_t count);
void goodness_find(const fit_analysis *analysis, const estimation *run,
                   const outcome_spread *spread, fit_result *result);

#endif
