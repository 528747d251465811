/* The fewest groups of some weighted points whose sum of squares is within a bound: Lloyd's
 * iteration from Arthur and Vassilvitskii's (2007) seeding, with fixed seeds. */
#ifndef SCCE_ALGEBRA_K_MEANS_H
#define SCCE_ALGEBRA_K_MEANS_H

#include "algebra/patches.h"
#include "base/interruption.h"

enum { K_MEANS_STARTS = 30 };

typedef struct {
    size_t count, dimensions, stride, most;
    double *points;      /* [dimension][stride], for the caller to fill */
    double *weights;     /* likewise; a point of weight 0 is absent */
    interruption *watch; /* or NULL. Once it happens, the groups are any */
    size_t groups, *labels;

    double *centres, *sizes, *distances, *trial, *before;
    double *weighted, *sums; /* [point] and [group]: the weighted coordinates, and the weight */
    patches *near;           /* NULL if they would not pay */
} grouping;

/* Failure shows in `memory`. */
void grouping_init(grouping *job, arena *memory, size_t count, size_t dimensions, size_t most);

/* Sets `groups` and `labels`. SCCE_TOO_LARGE if `most` groups are not enough. */
scce_status grouping_find(grouping *job, double bound);

/* Roughly the nanoseconds that this would take, from one of its hundred or so starts. */
double grouping_foresee(grouping *job, double bound);

#endif
