#ifndef SCCE_API_STUDY_FAILURES_H
#define SCCE_API_STUDY_FAILURES_H

#include "api/study_handle.h"

/* How to replay a function's failure. `opening` is the call that draws, up to its config. */
void failure_put_replay(const scce_study *handle, const char *opening, const failure_notice *notice,
                        text *out);

#endif
