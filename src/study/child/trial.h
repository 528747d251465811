/* Calls each of a study's functions before any work, to find what would fail every time and to
 * measure how long a call takes. */
#ifndef SCCE_CHILD_TRIAL_H
#define SCCE_CHILD_TRIAL_H

#include "study/child/host.h"

#define NOT_FINITE_WORDS "it returned an estimate that is missing or not finite"

/* Bad input if a function does not load, fails in every call tried, or never returns something that
 * the study asks of it. Corrects the costs of its cells. It ends early, and is true, once `watch`
 * has happened. */
bool trial_run(study *plan, function_host *host, interruption *watch, remarks *said, problem *why);

/* After that: their interpreters' versions. NULL if the study has no attachments. */
const char *trial_interpreters(const function_host *host, arena *memory);

#endif
