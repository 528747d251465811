/* Each distribution, as steps over normal and uniform streams. */
#ifndef SCCE_SIMULATE_DISTRIBUTIONS_H
#define SCCE_SIMULATE_DISTRIBUTIONS_H

#include "study/simulate/builder.h"

typedef struct {
    distribution kind;
    scope varies;
    size_t site;
    bool is_fixed;
    sum a, b; /* the arguments */
} draw_request;

/* Checks the arguments that are constants. Others give NaN where they are out of range, but for a
 * spread. */
bool distribution_check(const draw_request *draw, problem *why);

/* A standard deviation or a width, of which a negative one acts as its absolute value. False if the
 * distribution has none. */
bool distribution_spread(builder *work, const draw_request *draw, sum *spread);
sum distribution_build(builder *work, const draw_request *draw);

#endif
