/* study.h: the call that draws the panel of a function's failure again. */
#include "api/study_failures.h"

#include "format/escape.h"
#include "study/child/failure.h"

#include <inttypes.h>

/* JSON's strings are also Python's and R's. */
static void put_text(text *out, const char *name, const char *equals, const char *words) {
    text_print(out, ", %s%s", name, equals);
    escape_json(out, words);
}

/* R's numbers cannot hold every seed. */
static void put_seed(text *out, const char *equals, uint64_t seed, bool is_r) {
    const char *quote = is_r && seed >> 53 ? "\"" : "";
    text_print(out, ", seed%s%s%" PRIu64 "%s", equals, quote, seed, quote);
}

void failure_put_replay(const scce_study *handle, const char *opening, const failure_notice *notice,
                        text *out) {
    const study *plan = handle->plan;
    const cell *at = &plan->cells[notice->cell];
    bool is_r = handle->caller && handle->caller->is_r;
    const char *equals = is_r ? " = " : "=";
    failure_advise(notice, out);
    text_print(out, "%s, N%s%zu, T%s%zu, replication%s%" PRIu64, opening, equals, at->units, equals,
               at->periods, equals, notice->replication + 1);
    put_text(out, "experiment", equals, at->experiment->name);
    if (*at->scenario->label)
        put_text(out, "variant", equals, at->scenario->label);
    if (handle->has_own_seed)
        put_seed(out, equals, plan->origin.seed, is_r);
    text inputs = {0};
    for (size_t k = 0; k < at->declared.input_count; k++)
        text_list(&inputs, at->declared.inputs[k].name);
    if (inputs.length)
        put_text(out, "variables", equals, text_string(&inputs));
    text_free(&inputs);
    text_put(out, ")");
}
