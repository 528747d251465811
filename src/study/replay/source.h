/* A study as the user names it: by its config, or by what is saved of it. No code is run. */
#ifndef SCCE_REPLAY_SOURCE_H
#define SCCE_REPLAY_SOURCE_H

#include "study/store/archive.h"

typedef struct {
    const char *path;
    study *plan;
    bool is_saved;
    archive saved;
    study_ledger ledger; /* once loaded */
} study_source;

/* `origin` has the path, and any seed. Close it in any case. */
bool source_open(study_source *source, const recipe *origin, problem *why);

/* The same, but the path is a config whatever it holds. */
bool source_open_config(study_source *source, const recipe *origin, problem *why);
void source_close(study_source *source);

/* Some replications of one output, counted within the shard: values[row][replication]. */
typedef struct {
    size_t output;
    uint64_t first, count;
    const void *values; /* doubles, which need not be aligned */
} stored_stretch;

static inline double stretch_value(const stored_stretch *some, size_t row, uint64_t k) {
    double value;
    memcpy(&value, (const char *)some->values + (row * some->count + k) * sizeof value,
           sizeof value);
    return value;
}

typedef struct {
    const bool *wanted;                                    /* by output */
    bool (*take)(void *state, const stored_stretch *some); /* false without memory */
    void *state;
} stretch_sink;

/* Settles the ranks, fills the ledger, and passes on the single replications that are stored.
 * Remarks on what is missing or damaged. */
bool source_load(study_source *source, const stretch_sink *sink, remarks *said, problem *why);

/* After that, for a study that keeps only summaries: computes the same replications again. The
 * outputs must be of built-in estimators. */
bool source_recompute(const study_source *source, const stretch_sink *sink, problem *why);

#endif
