/* Bai's (2009) least squares: the slopes that leave the least beyond the leading components. */
#ifndef SCCE_FACTORS_DESCENT_H
#define SCCE_FACTORS_DESCENT_H

#include "estimate/factors/components.h"

enum { MOST_DESCENT_STEPS = 1000 };

typedef struct {
    component_point best;
    bool converged;
    bool starts_differ; /* the other one led to a higher minimum */
    size_t steps;       /* from both starts */
} descent;

/* The better of two starts, whose components are kept in the model. */
void descent_run(components *model, size_t count, descent *out);

#endif
