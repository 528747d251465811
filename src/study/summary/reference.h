/* The cell that each is set against in a ratio, on the same panels. */
#ifndef SCCE_SUMMARY_REFERENCE_H
#define SCCE_SUMMARY_REFERENCE_H

#include "study/plan/variant.h"

typedef struct {
    const estimator *method;       /* NULL for each cell's own */
    variant_list variant;          /* may be empty */
    const cell *first, ***of_cell; /* by cell, and then by term */
} study_references;

/* `typed` is an estimator, a variant, or both. Bad input if it names nothing to compare with. */
bool references_find(study_references *out, const study *plan, const char *typed, arena *memory,
                     problem *why);

/* NULL if it has none. */
static inline const cell *reference_of(const study_references *all, const cell *at,
                                       size_t term_number) {
    return all->of_cell[at - all->first][term_number];
}

#endif
