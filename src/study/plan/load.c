#include "study/plan/load.h"

#include "base/decode.h"
#include "study/config/keys.h"
#include "study/config/paper_designs.h"
#include "study/plan/data_sets.h"
#include "study/plan/experiment.h"
#include "study/plan/families.h"

#include <stdlib.h>

static bool read_run(study *plan, problem *why) {
    recipe *origin = &plan->origin;
    key_values values[KEY_COUNT];
    const section absent = {.kind = SECTION_RUN, .path = origin->path};
    plan->run = config_section(&plan->file, SECTION_RUN, "");
    if (!keys_read(values, &plan->memory, plan->run ? plan->run : &absent, NULL, why))
        return false;
    plan->output_path = values[KEY_OUTPUT].count ? values[KEY_OUTPUT].items->words : NULL;
    plan->keeps_values = values[KEY_KEEP].items->whole == 0;
    plan->has_common_draws = values[KEY_DRAWS].items->whole;
    plan->memory_limit = values[KEY_MEMORY_LIMIT].items->number;
    if (!origin->replications)
        origin->replications = values[KEY_REPLICATIONS].items->whole;
    if (!origin->has_seed)
        origin->seed = values[KEY_SEED].items->whole;
    origin->has_seed = true;
    if (origin->shard < 1 || origin->shard > origin->shards || origin->shards > MOST_SHARDS ||
        origin->replications > MOST_REPLICATIONS)
        return BAD_INPUT(why, "%s: the shard or the replications are out of range", origin->path);
    plan->share = recipe_share(origin);
    return true;
}

static bool expand(study *plan, problem *why) {
    recipe *origin = &plan->origin;
    design_cache designs = {0};
    if (plan->memory.failed)
        return NO_MEMORY(why);
    if (!config_parse(&plan->file, &plan->memory, origin->path, origin->source, why) ||
        !labels_take(&plan->labels, &plan->file, &plan->memory, &plan->doubts, why) ||
        !read_run(plan, why) || !data_sets_load(plan, &designs.data, why) ||
        !catalog_create(&plan->catalog, &plan->file, origin, &plan->memory, why))
        return false;
    for (size_t i = 0; i < plan->file.count; i++) {
        const section *part = &plan->file.sections[i];
        design checked;
        if (part->kind == SECTION_DGP && design_is_paper(part->name))
            return BAD_SETTING(why, part, NULL, "'%s' is a built-in design; choose another name",
                               part->name);
        if ((part->kind == SECTION_DGP &&
             !design_cache_read(&designs, plan, part, &checked, why)) ||
            (part->kind == SECTION_EXPERIMENT && !experiment_expand(plan, &designs, part, why)))
            return false;
    }
    if (!plan->cell_count)
        return BAD_INPUT(why, "%s: there is no [experiment NAME] section", origin->path);
    return labels_check(&plan->labels, &plan->file, &plan->catalog, why) &&
           (families_form(plan) || NO_MEMORY(why));
}

static void copy_recipe(study *plan, const recipe *origin) {
    arena *memory = &plan->memory;
    recipe *own = &plan->origin;
    *own = *origin;
    own->path = arena_string(memory, origin->path);
    own->source = arena_string(memory, origin->source);
    own->attachments = NULL;
    for (size_t i = 0; i < origin->attachment_count && !memory->failed; i++) {
        const attachment *file = &origin->attachments[i];
        own->attachments = arena_grow(memory, own->attachments, i, sizeof *file);
        if (own->attachments)
            own->attachments[i] =
                (attachment){arena_string(memory, file->name),
                             arena_copy(memory, file->bytes, file->length), file->length};
    }
}

study *study_create(const recipe *origin, problem *why) {
    study *plan = calloc(1, sizeof *plan);
    if (!plan) {
        problem_set(why, EXIT_FAILED, "out of memory");
        return NULL;
    }
    copy_recipe(plan, origin);
    if (expand(plan, why) && !plan->memory.failed)
        return plan;

    /* Whatever was then refused, the config is not to blame. */
    if (plan->memory.failed)
        problem_set(why, EXIT_FAILED, "out of memory");
    study_free(plan);
    return NULL;
}

study *study_load(const recipe *origin, problem *why) {
    text source = {0};
    study *plan = NULL;
    if (decode_file(origin->path, LARGEST_CONFIG, &source, why)) {
        recipe loaded = *origin;
        loaded.source = text_string(&source);
        loaded.reads_files = true;
        plan = study_create(&loaded, why);
    }
    text_free(&source);
    return plan;
}

study *study_unpack(const uint64_t *words, size_t length, const char *name, problem *why) {
    arena memory = {0};
    recipe origin;
    study *plan = recipe_unpack(&origin, &memory, words, length, name, why)
                      ? study_create(&origin, why)
                      : NULL;
    arena_free(&memory);
    return plan;
}
