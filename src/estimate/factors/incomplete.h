/* The route for a panel with gaps. */
#ifndef SCCE_FACTORS_INCOMPLETE_H
#define SCCE_FACTORS_INCOMPLETE_H

#include "estimate/factors/gapped.h"

/* Gives the job this route, and returns its model. Failure shows in the workspace's memory. */
gapped *incomplete_init(factor_job *job);

/* Rough, for one product by the second derivative. */
double incomplete_nanoseconds(const panel_size *size, size_t columns);

#endif
