/* What the files of `ife` share: its options, and what it found. */
#ifndef SCCE_ESTIMATORS_INTERACTION_H
#define SCCE_ESTIMATORS_INTERACTION_H

#include "estimate/estimators/estimate.h"
#include "estimate/factors/gapped.h"
#include "estimate/factors/minima.h"

typedef struct {
    factor_job job;
    gapped *cells;         /* for the bias: the route's own, or a copy. NULL if there is neither */
    double *losses;        /* for the choice of a number */
    size_t most;           /* factors; 0 if they leave no room */
    scce_status obstacle;  /* that the sizes alone show */
    search found, further; /* the second is a fit's look at more starts */
} interaction;

/* A line has an intercept, so a trend brings the units' effects with it. */
static inline bool interaction_has(const option_values *options, size_t kind) {
    return option_whole(options, OPTION_EFFECTS) & kind ||
           (kind == UNIT_EFFECTS && options->of[OPTION_TREND]);
}

static inline size_t interaction_known(const option_values *options) {
    return interaction_has(options, UNIT_EFFECTS) + option_whole(options, OPTION_TREND) +
           (size_t)__builtin_popcount((uint32_t)option_whole(options, OPTION_COMMON));
}

/* Whether that many factors leave a degree of freedom for each slope. */
static inline bool interaction_has_room(const option_values *options, size_t count,
                                        const panel_size *size) {
    size_t periods = size->periods - smaller(count + interaction_known(options), size->periods);
    size_t units =
        size->units - smaller(count + interaction_has(options, TIME_EFFECTS), size->units);
    return periods * units >= size->variables - 1;
}

static inline count_rule interaction_rule(const option_values *options) {
    return (count_rule)option_criterion(options, OPTION_FACTORS);
}

/* The steps that speak to the reader of a fit. */
void interaction_caption(const estimate *subject, const option_values *chosen, text *out);
void interaction_describe(const estimate *subject, const char *label, remarks *said);
bool interaction_explain(const estimate *subject, scce_status cause, text *out);

#endif
