#include "cli/saved_copy.h"

#include "cli/engine_options.h"

static bool open_at(saved_copy *copy, const char *path) {
    problem ignored;
    archive_close(&copy->saved);
    return path && archive_open(&copy->saved, path, false, &ignored) && archive_study(&copy->saved);
}

/* A shard that has no file yet looks into the whole study's. */
static const recipe *find_saved(void *context, study *plan) {
    saved_copy *copy = context;
    const engine_options named = {.output = copy->output};
    study whole = {.origin = plan->origin, .output_path = plan->output_path};
    whole.origin.shard = whole.origin.shards = 1;
    copy->is_open = copy->is_open || open_at(copy, engine_output_path(&named, plan)) ||
                    (plan->origin.shards > 1 &&
                     open_at(copy, engine_output_path(&(engine_options){0}, &whole)));
    arena_free(&whole.memory);
    return copy->is_open ? &archive_study(&copy->saved)->origin : NULL;
}

void saved_copy_offer(saved_copy *copy, recipe *origin) {
    origin->find_saved = find_saved;
    origin->context = copy;
}

void saved_copy_close(saved_copy *copy, study *plan) {
    archive_close(&copy->saved);
    if (plan) {
        plan->origin.find_saved = NULL;
        plan->origin.context = NULL;
    }
}
