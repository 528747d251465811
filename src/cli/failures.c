#include "cli/failures.h"

#include "cli/program.h"
#include "format/escape.h"
#include "study/child/failure.h"
#include "study/replay/focus.h"

#include <inttypes.h>
#include <stdio.h>

static void put_flag(text *out, const char *flag, const char *value) {
    text_print(out, " %s ", flag);
    escape_shell(out, value);
}

static void put_panel(const failure_log *log, const cell *at, uint64_t replication, text *out) {
    const declaration *declared = &at->declared;
    text inputs = {0};
    text_put(out, "scce");
    put_flag(out, "panel", log->plan->origin.path);
    put_flag(out, "--experiment", at->experiment->name);
    if (*at->scenario->label)
        put_flag(out, "--variant", at->scenario->label);
    text_print(out, " -N %zu -T %zu --replication %" PRIu64, at->units, at->periods,
               replication + 1);
    if (log->has_seed_flag)
        text_print(out, " --seed %" PRIu64, log->plan->origin.seed);
    for (size_t k = 0; k < declared->input_count; k++)
        text_print(&inputs, "%s%s", k ? "," : "", declared->inputs[k].name);
    if (inputs.length)
        put_flag(out, "--variables", text_string(&inputs));
    text_free(&inputs);
}

static void put_rerun(const failure_log *log, const cell *at, uint64_t replication, text *out) {
    text_put(out, "To run just this call again:\n  scce_mc");
    put_flag(out, "replay", log->plan->origin.path);
    focus_put_flags(at, replication + 1, out);
    if (log->has_seed_flag)
        text_print(out, " --seed %" PRIu64, log->plan->origin.seed);
    text_put(out, "\n");
}

void failures_tell(failure_log *log, const failure_notice *notice) {
    const cell *at = &log->plan->cells[notice->cell];
    if (!failure_is_new(&log->told, log->plan, notice))
        return;
    text words = {0};
    failure_describe(log->plan, notice, &words);
    put_rerun(log, at, notice->replication, &words);
    failure_advise(notice, &words);
    put_panel(log, at, notice->replication, &words);

    /* The run matters more than its log, so one that cannot be written is only not mentioned. */
    FILE *file = fopen(log->path, "a");
    bool kept = file && fprintf(file, "%s\n\n", text_string(&words)) > 0;
    kept = file && fclose(file) == 0 && kept;
    program_say("warning: %s\nSuch replications are counted, and left out%s%s", text_string(&words),
                kept ? ". This message is kept in " : "", kept ? log->path : "");
    text_free(&words);
}
