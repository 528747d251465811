/* serve.py and serve.R, compiled in, so that no rank needs a file. */
#ifndef SCCE_CHILD_SCRIPTS_H
#define SCCE_CHILD_SCRIPTS_H

#include "study/plan/own_function.h"

/* Empty for C. */
const char *serving_script(function_language language);

#endif
