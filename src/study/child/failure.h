/* A function's failure, in words. */
#ifndef SCCE_CHILD_FAILURE_H
#define SCCE_CHILD_FAILURE_H

#include "study/run/task.h"

/* Whether it is the first of its estimator and cause among those in `told`, to which it is added.
 */
bool failure_is_new(hash_map *told, const study *plan, const failure_notice *notice);

/* Where and why it failed, with any traceback. It ends with a line break. */
void failure_describe(const study *plan, const failure_notice *notice, text *out);

/* How to replay it, up to where the caller says how to get the panel. */
void failure_advise(const failure_notice *notice, text *out);

#endif
