/* Whether one study holds everything that another does. */
#ifndef SCCE_PLAN_EXTENSION_H
#define SCCE_PLAN_EXTENSION_H

#include "study/plan/study.h"

/* True if `wanted` only adds to `saved`. Otherwise bad input that names the difference, as in
 * "the seed was 1 and is now 2". Shards are not compared. */
bool study_extends(const study *wanted, const study *saved, problem *why);

/* The same in two parts, which leave the replications out: the seed and `keep`, and the cells. */
bool study_runs_alike(const study *wanted, const study *saved, problem *why);
bool study_keeps_cells(const study *wanted, const study *saved, problem *why);
bool study_is_same_shard(const study *wanted, const study *saved, problem *why);

/* Whether `wanted` could be an edit of `saved`, rather than another study. */
bool study_revises(const study *wanted, const study *saved, problem *why);
bool study_shares_panels(const study *wanted, const study *saved);

/* Each is false if the difference is no edit: a flag gave `saved` more replications than its config
 * does, or another seed. */
bool study_recalls_replications(const study *wanted, const study *saved, problem *why);
bool study_recalls_seed(const study *wanted, const study *saved, problem *why);

/* The first cell of `saved` that has an output that `wanted` lacks, or NULL; and the first from
 * `at` on. */
const cell *study_lost_cell(const study *wanted, const study *saved);
const cell *study_next_lost_cell(const study *wanted, const study *saved, const cell *at);

/* Whether a user's function in `saved` keeps none of its results. */
bool study_loses_function(const study *wanted, const study *saved);

#endif
