/* The power of a t test at the critical value that gives it its nominal size in the cell. */
#ifndef SCCE_SUMMARY_ADJUSTED_POWER_H
#define SCCE_SUMMARY_ADJUSTED_POWER_H

#include "study/summary/distribution.h"

/* `which` is the output of one of the cell's intervals, or NOT_FOUND. */
statistic adjusted_power(value_store *store, const cell *at, size_t which, size_t term_number,
                         double offset);

#endif
