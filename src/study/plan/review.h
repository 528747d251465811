/* What in a config is allowed, but is probably not what its writer meant. */
#ifndef SCCE_PLAN_REVIEW_H
#define SCCE_PLAN_REVIEW_H

#include "base/remarks.h"
#include "study/plan/study.h"

/* Adds warnings that name the file and line. Fails only without memory. */
bool study_review(const study *plan, remarks *said, problem *why);

/* The same for the one panel of a cell that has that number, from 0. */
bool study_review_panel(const study *plan, const cell *at, uint64_t replication, remarks *said,
                        problem *why);

#endif
