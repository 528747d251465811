/* Functions that a package was given by name, and that live in its memory. The recipe holds an
 * attachment for each, which stands for its file: so it is stored, and an edit changes its results'
 * identity, as with any other. */
#ifndef SCCE_PLAN_GIVEN_H
#define SCCE_PLAN_GIVEN_H

#include "study/plan/own_function.h"

/* `version` is any text that changes when the function does. Failure shows in `memory`. */
void given_attach(recipe *origin, const char *name, function_language language, const char *version,
                  arena *memory);

/* For a study that only draws: takes as given every estimator that is not built in. */
bool given_attach_all(recipe *origin, arena *memory, problem *why);

/* Points each one's section to its attachment, and adds the section if there is none. */
bool given_bind(config *file, const recipe *origin, arena *memory, problem *why);

bool function_is_given(const own_function *function);

#endif
