/* A design's W at one size. */
#ifndef SCCE_SIMULATE_NEIGHBOURS_H
#define SCCE_SIMULATE_NEIGHBOURS_H

#include "study/simulate/design.h"

/* Its rows sum to 1, or are empty. Bad input if the layout does not fit N. */
bool neighbours_matrix(sparse_matrix *w, arena *memory, const design *dgp, size_t units,
                       size_t periods, problem *why);

#endif
