/* Reads an [estimator NAME] section. */
#ifndef SCCE_PLAN_OWN_SECTION_H
#define SCCE_PLAN_OWN_SECTION_H

#include "study/plan/own_function.h"

/* It must stay where it was made. */
bool own_section_read(own_function *out, const section *part, recipe *origin, arena *memory,
                      problem *why);

/* Bad input if the function numbered `which` has a test or a finding whose columns would be those
 * of something else, or of a function before it. */
bool own_section_check_names(const own_function *functions, size_t which, problem *why);

#endif
