/* study.h: creating a study. */
#include "api/study_handle.h"
#include "base/decode.h"
#include "study/plan/cost.h"
#include "study/plan/given.h"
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

scce_study *study_handle_create(scce_study **made) {
    scce_study *handle = made ? *made = calloc(1, sizeof *handle) : NULL;
    if (handle)
        pthread_mutex_init(&handle->turn, NULL);
    return handle;
}

bool study_handle_adopt(scce_study *handle, study *plan, size_t workers) {
    handle->values =
        (value_store){.ledger = &handle->ledger, .keeps_all = true, .leaves_gaps = true};
    if (plan && ledger_init(&handle->ledger, plan, &handle->why) &&
        schedule_init(&handle->queue, &handle->ledger, larger(workers, 1), &handle->why)) {
        handle->plan = plan;
        handle->mark = study_fingerprint(plan).low;
        return true;
    }
    ledger_free(&handle->ledger);
    study_free(plan);
    return false;
}

static study *expand(const char *source, const scce_study_options *options, problem *why) {
    const scce_interpreter *caller = options->caller;
    arena memory = {0};
    recipe origin = {.path = options->name ? options->name : "config",
                     .source = source,
                     .replications = options->replications,
                     .seed = options->seed ? *options->seed : 0,
                     .has_seed = options->seed != NULL,
                     .shard = 1,
                     .shards = 1,
                     .reads_files = true};
    for (size_t k = 0; caller && k < caller->function_count; k++)
        given_attach(&origin, caller->names[k], caller->is_r ? IN_R : IN_PYTHON,
                     caller->versions[k], &memory);
    bool attached = (!options->only_draws || given_attach_all(&origin, &memory, why)) &&
                    (!memory.failed || NO_MEMORY(why));
    study *plan = attached ? study_create(&origin, why) : NULL;
    arena_free(&memory);
    return plan;
}

static bool read_config(const char *source, const char *path, text *out, problem *why) {
    if (!source)
        return path ? decode_file(path, LARGEST_CONFIG, out, why)
                    : BAD_INPUT(why, "the config is NULL");
    put_plain_lines(out, source);
    return !out->failed || NO_MEMORY(why);
}

static bool prepare(scce_study *handle, const char *source, const scce_study_options *options) {
    problem *why = &handle->why;
    text decoded = {0};
    study *plan = read_config(source, options->name, &decoded, why)
                      ? expand(text_string(&decoded), options, why)
                      : NULL;
    text_free(&decoded);
    handle->caller = options->caller;
    handle->may_run = !options->only_draws;
    handle->has_own_seed = options->seed != NULL;
    if (!plan || options->only_draws || (cost_check_memory(plan, why) && ranks_try(plan, why)))
        return study_handle_adopt(handle, plan, options->workers);
    study_free(plan);
    return false;
}

scce_status scce_study_create(scce_study **made, const char *source,
                              const scce_study_options *options) {
    scce_study *handle = study_handle_create(made);
    if (!handle)
        return made ? SCCE_NO_MEMORY : SCCE_BAD_ARGUMENT;
    locale_switch entered = locale_enter();
    bool done = prepare(handle, source, options ? options : &(scce_study_options){0});
    locale_leave(entered);
    return done ? SCCE_OK : status_of_problem(&handle->why);
}

void scce_study_free(scce_study *handle) {
    if (!handle)
        return;
    text_free(&handle->report);
    text_free(&handle->refusal);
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
    if (!handle)
        return scce_status_text(SCCE_NO_MEMORY);
    const char *whole = text_string(&handle->refusal);
    return *whole && text_starts(whole, handle->why.message) ? whole : handle->why.message;
}

bool study_handle_keep_values(scce_study *handle, problem *why) {
    if (!handle->plan->keeps_values || handle->values.rows ||
        value_store_init(&handle->values, why))
        return true;
    arena_free(&handle->values.memory);
    handle->values.rows = NULL;
    return false;
}

bool study_handle_show_values(scce_study *handle, problem *why) {
    const study *plan = handle->plan;
    if (!study_handle_keep_values(handle, why))
        return false;
    for (size_t i = 0; handle->values.rows && i < plan->output_count; i++)
        for (uint64_t first = 0, end; first < plan->share; first = end) {
            end = plan->share;
            bool is_done = ledger_has(&handle->ledger, i, first, &end);
            for (size_t row = 0; !is_done && row < plan->outputs[i].rows; row++)
                for (uint64_t r = first; r < end; r++)
                    handle->values.rows[plan->outputs[i].first_row + row][r] = NAN;
        }
    return true;
}
