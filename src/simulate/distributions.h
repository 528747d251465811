/* Each distribution, as steps over normal and uniform streams. */
#ifndef SCCE_SIMULATE_DISTRIBUTIONS_H
#define SCCE_SIMULATE_DISTRIBUTIONS_H

#include "simulate/builder.h"

typedef struct {
    distribution kind;
    scope varies;
    size_t site;
    sum a, b; /* the arguments */
} draw_request;

/* Checks the arguments that are constants. Others give NaN where they are out of range. */
bool distribution_check(const draw_request *draw, problem *why);
sum distribution_build(builder *work, const draw_request *draw);

#endif
