/* Which replications of a saved study deserve a look. */
#ifndef SCCE_REPLAY_LISTINGS_H
#define SCCE_REPLAY_LISTINGS_H

#include "study/replay/focus.h"
#include "study/replay/source.h"

/* In a study that keeps only summaries, the built-in estimators are run again for it. */
typedef struct {
    study_source *source;
    const cell_focus *chosen;
    bool as_csv;
    remarks *said;
    void (*on_wait)(double seconds); /* told before that, with a rough time; may be NULL */
} listing_request;

bool list_failures(const listing_request *asked, text *out, problem *why);

/* A replication counts once, by the term with its largest absolute error. */
bool list_worst(const listing_request *asked, size_t most, text *out, problem *why);

#endif
