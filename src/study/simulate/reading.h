/* What can be told about a design from its formulas, without drawing. */
#ifndef SCCE_SIMULATE_READING_H
#define SCCE_SIMULATE_READING_H

#include "study/simulate/design.h"

/* Whether a node is a name that may not mean what its writer thinks; if so, appends why. */
bool design_doubts_name(const design *dgp, const expression *formula, size_t node_index, text *out);

/* Whether it has a dependent() whose argument may be other than 0. */
bool design_links_neighbours(const design *dgp);

/* SCOPE_UNIT if fewer units are the first of more, but for any such links at the end. SCOPE_TIME
 * likewise for periods. */
scope design_corners(const design *dgp);

/* Whether u has a random part that differs by observation. Without one, a model can fit exactly. */
bool design_has_noise(const design *dgp);

#endif
