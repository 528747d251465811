/* Designs from [dgp] sections. */
#ifndef SCCE_CONFIG_DESIGNS_H
#define SCCE_CONFIG_DESIGNS_H

#include "study/config/config.h"
#include "study/simulate/design.h"

/* A file of neighbours is left for the caller to read. */
bool design_read(design *dgp, arena *memory, const section *part, design_data data, problem *why);

/* Whether the value of a design's key is a formula for some variable. */
bool design_key_has_formula(const char *key);

/* A parameter's index, or the count if the design has none of that name. */
size_t design_parameter(const design *dgp, const char *name);

#endif
