/* Whether one study holds everything that another does. */
#ifndef SCCE_PLAN_EXTENSION_H
#define SCCE_PLAN_EXTENSION_H

#include "study/plan/study.h"

/* True if `wanted` only adds to `saved`. Otherwise bad input that names the difference, as in
 * "the seed was 1 and is now 2". Shards are not compared. */
bool study_extends(const study *wanted, const study *saved, problem *why);
bool study_is_same_shard(const study *wanted, const study *saved, problem *why);

/* The same, but the cells of an estimator whose section or file was edited may be lost. */
bool study_updates(const study *wanted, const study *saved, problem *why);

/* The same in two parts, which leave the replications out: the seed and `keep`, and the cells. */
bool study_runs_alike(const study *wanted, const study *saved, problem *why);
bool study_keeps_cells(const study *wanted, const study *saved, problem *why);

/* The first cell of `saved` that has an output that `wanted` lacks, or NULL. */
const cell *study_lost_cell(const study *wanted, const study *saved);

/* Whether the cell of `saved` is of an estimator whose section or file differs in `wanted`. */
bool study_edits_estimator(const study *wanted, const study *saved, const cell *at);

#endif
