/* Finds the panels that a user names. */
#ifndef SCCE_PLAN_LOOKUP_H
#define SCCE_PLAN_LOOKUP_H

#include "study/plan/study.h"

/* The experiment may be NULL if there is only one. Without a variant the first is taken. */
typedef struct {
    const char *experiment, *variant;
    uint64_t units, periods;
} panel_address;

/* A cell that has those panels; NULL after bad input. Remarks on a variant that it chose. */
const cell *study_find_cell(const study *plan, const panel_address *wanted, remarks *said,
                            problem *why);

#endif
