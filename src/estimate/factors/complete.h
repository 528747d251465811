/* The route for a balanced panel, whose factors are principal components. */
#ifndef SCCE_FACTORS_COMPLETE_H
#define SCCE_FACTORS_COMPLETE_H

#include "estimate/factors/factor_job.h"

/* Gives the job this route. Failure shows in the workspace's memory. */
void complete_init(factor_job *job);

/* Rough, for one step of a descent. */
double complete_nanoseconds(const panel_size *size, size_t count);
double complete_doubles(const panel_size *size, size_t most);

#endif
