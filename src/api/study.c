/* study.h: creating a study. */
#include "api/study_handle.h"
#include "study/plan/cost.h"
#include "study/plan/load.h"
#include "study/plan/ranks.h"

#include <stdlib.h>

/* As a file is read: without a byte-order mark, and with one kind of line end. */
static void put_plain_lines(text *out, const char *source) {
    source += strncmp(source, "\xef\xbb\xbf", 3) ? 0 : 3;
    for (; *source; source++)
        if (source[0] != '\r' || source[1] != '\n')
            text_add(out, *source == '\r' ? "\n" : source, 1);
}

static bool prepare(scce_study *handle, const char *source, const scce_study_options *options) {
    problem *why = &handle->why;
    text decoded = {0};
    put_plain_lines(&decoded, source);
    recipe origin = {.path = options->name ? options->name : "config",
                     .source = text_string(&decoded),
                     .replications = options->replications,
                     .seed = options->seed ? *options->seed : 0,
                     .has_seed = options->seed != NULL,
                     .shard = 1,
                     .shards = 1};
    study *plan = !decoded.failed || NO_MEMORY(why) ? study_create(&origin, why) : NULL;
    text_free(&decoded);
    handle->values = (value_store){.ledger = &handle->ledger, .keeps_all = true};
    if (plan && cost_check_memory(plan, why) && ranks_try(plan, why) &&
        ledger_init(&handle->ledger, plan, why) &&
        schedule_init(&handle->queue, &handle->ledger, larger(options->workers, 1), why)) {
        handle->plan = plan;
        handle->mark = study_fingerprint(plan).low;
        return true;
    }
    ledger_free(&handle->ledger);
    study_free(plan);
    return false;
}

scce_status scce_study_create(scce_study **made, const char *source,
                              const scce_study_options *options) {
    if (!made)
        return SCCE_BAD_ARGUMENT;
    scce_study *handle = *made = calloc(1, sizeof *handle);
    if (!handle)
        return SCCE_NO_MEMORY;
    pthread_mutex_init(&handle->turn, NULL);
    locale_switch entered = locale_enter();
    bool done = source ? prepare(handle, source, options ? options : &(scce_study_options){0})
                       : BAD_INPUT(&handle->why, "the config is NULL");
    locale_leave(entered);
    return done ? SCCE_OK : status_of_problem(&handle->why);
}

void scce_study_free(scce_study *handle) {
    if (!handle)
        return;
    text_free(&handle->report);
    arena_free(&handle->said.memory);
    arena_free(&handle->values.memory);
    free(handle->dealt);
    schedule_free(&handle->queue);
    ledger_free(&handle->ledger);
    study_free(handle->plan);
    pthread_mutex_destroy(&handle->turn);
    free(handle);
}

const char *scce_study_error(const scce_study *handle) {
    return handle ? handle->why.message : scce_status_text(SCCE_NO_MEMORY);
}

bool study_handle_keep_values(scce_study *handle, problem *why) {
    if (!handle->plan->keeps_values || handle->values.rows ||
        value_store_init(&handle->values, why))
        return true;
    arena_free(&handle->values.memory);
    handle->values.rows = NULL;
    return false;
}
