/* What each part of a formula varies over, and whether its variable can hold that. */
#ifndef SCCE_SIMULATE_SCOPES_H
#define SCCE_SIMULATE_SCOPES_H

#include "study/simulate/design.h"

/* Sets `varies` in the nodes of a variable whose names are bound. */
bool scopes_settle(const design *dgp, size_t variable, problem *why);

#endif
