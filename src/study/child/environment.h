/* The environment in which a user's function runs. */
#ifndef SCCE_CHILD_ENVIRONMENT_H
#define SCCE_CHILD_ENVIRONMENT_H

#include "study/plan/own_function.h"

/* Ours, less what would make the child take itself for a rank, and with one thread for each library
 * that the user has not set. NULL without memory. */
char **child_environment(char *const *ours, const own_function *function, const char *config_path,
                         arena *memory);

#endif
