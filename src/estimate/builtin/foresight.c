#include "estimate/builtin/foresight.h"

#include "estimate/estimators/estimate.h"

bool foresight_is_needed(const estimator *method) {
    return method->steps && method->steps->foresee;
}

double foresight_nanoseconds(const estimator_input *input, const estimator *method,
                             const option_values *options) {
    arena memory = {0};
    workspace *work = workspace_create(&memory, input);
    estimate *subject = work ? estimate_create(work, method, options) : NULL;
    bool is_ready = subject && workspace_finish(work) &&
                    workspace_update(work, (const lanes *)work->panel->weights);
    double nanoseconds = is_ready ? method->steps->foresee(subject) : 0;
    arena_free(&memory);
    return nanoseconds;
}
