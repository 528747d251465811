/* The law of CIPS under a unit root, simulated for a sample's own pattern of periods. */
#ifndef SCCE_INFERENCE_CIPS_NULL_H
#define SCCE_INFERENCE_CIPS_NULL_H

#include "estimate/inference/cadf.h"
#include "estimate/record/test_details.h"

typedef struct {
    const series_group *group;
    size_t tested; /* of its units, which all enter the averages */
    hash key;
} null_group;

typedef struct {
    cadf *model;
    null_group *groups; /* for the caller to fill, but for the keys */
    size_t group_count;
    lanes *walk, *shared; /* the common shock: its level by period, and its steps by row */
    interruption *watch;
} cips_null;

/* Failure shows in `memory`. */
void cips_null_init(cips_null *null, arena *memory, cadf *model, size_t most_groups,
                    interruption *watch);

/* Finds it among the laws, or simulates it and keeps it there. The draws depend on the pattern and
 * the model alone, and not on the order of the units. */
scce_status cips_null_law(cips_null *null, size_t draws, null_laws *laws, const null_law **found);

#endif
