/* The panels of some replications, as one CSV. */
#ifndef SCCE_REPLAY_PANELS_H
#define SCCE_REPLAY_PANELS_H

#include "study/replay/rerun.h"
#include "study/run/export.h"

typedef struct {
    export_request each; /* but for its replication */
    const replication_range *ranges;
    size_t range_count;
    bool is_numbered; /* the first column is the replication */

    /* Takes what `out` holds so far. */
    bool (*flush)(void *context, text *out, problem *why);
    void *context;
} panels_request;

bool panels_write(const study *plan, const panels_request *asked, text *out, remarks *said,
                  problem *why);

#endif
