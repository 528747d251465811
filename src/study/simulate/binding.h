/* From a design's parsed formulas to ones that can be compiled. */
#ifndef SCCE_SIMULATE_BINDING_H
#define SCCE_SIMULATE_BINDING_H

#include "study/simulate/design.h"

/* Binds the names, checks the scopes and numbers the draws. On failure `line` is the culprit's. */
bool design_bind(design *dgp, size_t *line, problem *why);

#endif
