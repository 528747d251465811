/* Some replications of some cells, computed again and held against what is stored. */
#ifndef SCCE_REPLAY_RERUN_H
#define SCCE_REPLAY_RERUN_H

#include "estimate/record/pile.h"
#include "study/replay/focus.h"
#include "study/replay/source.h"

/* Both ends belong to it, and count from 1. */
typedef struct {
    uint64_t first, last;
} replication_range;

typedef struct {
    study_source *source;
    const cell_focus *chosen;
    const replication_range *ranges;
    size_t range_count;
    bool as_csv;
    remarks *said;

    /* Without a host no function is run, and its stored numbers are shown. */
    pile_host *host;
    int (*should_stop)(void *context); /* may be NULL */
    bool (*flush)(text *out, problem *why);
} rerun_request;

bool rerun(const rerun_request *asked, text *out, problem *why);

#endif
