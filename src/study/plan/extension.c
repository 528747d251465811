#include "study/plan/extension.h"

#include "study/config/keys.h"

#include <inttypes.h>

static bool same_words(arena *memory, const char *a, const char *b) {
    a = text_without_spaces(memory, a);
    b = text_without_spaces(memory, b);
    return a && b && text_same(a, b);
}

static bool keeps_items(arena *memory, const char *before, const char *now) {
    size_t old_count, new_count, kept = 0;
    char **old_items = text_split(memory, before, &old_count);
    char **new_items = text_split(memory, now, &new_count);
    for (size_t i = 0; i < old_count; i++)
        for (size_t k = 0; k < new_count && kept == i; k++)
            kept += same_words(memory, old_items[i], new_items[k]);
    return kept == old_count;
}

/* Lists the settings of a section that changed, other than lists that only grew. */
static void list_changes(arena *memory, const section *before, const section *now, text *out) {
    for (size_t i = 0; i < before->count; i++) {
        const setting *old = &before->settings[i], *current = section_setting(now, old->key);
        bool is_set = before->kind == SECTION_EXPERIMENT && key_is_set(old->key);
        if (!current)
            text_print(out, "; %s was '%.100s' and is gone", old->key, old->value);
        else if (!(is_set ? keeps_items : same_words)(memory, old->value, current->value))
            text_print(out, "; %s was '%.100s' and is now '%.100s' (%s:%zu)", old->key, old->value,
                       current->value, now->path, current->line);
    }
    for (const setting *added = now->settings; added && added < now->settings + now->count; added++)
        if (!section_setting(before, added->key))
            text_print(out, "; %s = %.100s is new (%s:%zu)", added->key, added->value, now->path,
                       added->line);
}

static bool has_same_bytes(const attachment *a, const attachment *b) {
    return a->length == b->length && !memcmp(a->bytes, b->bytes, a->length);
}

static size_t first_changed_line(const attachment *before, const attachment *now) {
    size_t line = 1;
    for (size_t at = 0;
         at < smaller(before->length, now->length) && before->bytes[at] == now->bytes[at]; at++)
        line += before->bytes[at] == '\n';
    return line;
}

/* Lists nothing unless both studies have a function of the cell's name. */
static void list_edits(const study *wanted, const study *saved, const cell *at, text *out) {
    const own_function *before = catalog_function(&saved->catalog, at->declared.method),
                       *now = NULL;
    for (size_t f = 0; before && f < wanted->catalog.function_count; f++)
        if (text_same(wanted->catalog.functions[f].method.name, before->method.name))
            now = &wanted->catalog.functions[f];
    if (!now)
        return;
    if (!has_same_bytes(&before->code, &now->code)) {
        text_print(out, "; %.200s has changed", now->code.name);
        if (now->language != IN_C)
            text_print(out, ", first on line %zu", first_changed_line(&before->code, &now->code));
    }
    arena memory = {0};
    list_changes(&memory, before->part, now->part, out);
    arena_free(&memory);
    if (!out->length && (!hash_equal(before->identity, now->identity) ||
                         strcmp(before->method.name, now->method.name) != 0))
        text_put(out, "; the spelling or the order of its keys has changed");
}

static bool is_code(const study *plan, const attachment *file) {
    for (size_t f = 0; f < plan->catalog.function_count; f++)
        if (!strcmp(plan->catalog.functions[f].code.name, file->name))
            return true;
    return false;
}

/* A column of data is stored as "FILE; how it is read; column NAME". */
static void list_data_changes(arena *memory, const study *wanted, const study *saved, text *out) {
    const config *file = &saved->file;
    for (const section *part = file->sections; part < file->sections + file->count; part++)
        if (part->kind == SECTION_DATA && config_section(&wanted->file, part->kind, part->name))
            list_changes(memory, part, config_section(&wanted->file, part->kind, part->name), out);
    for (size_t i = 0; i < saved->origin.attachment_count; i++) {
        const attachment *before = &saved->origin.attachments[i];
        const attachment *now = recipe_find(&wanted->origin, before->name);
        const char *part = strrchr(before->name, ';');
        if (!now || has_same_bytes(before, now) || is_code(saved, before))
            continue;
        text_print(out, "; %.*s has changed", (int)smaller(strcspn(before->name, ";"), 200),
                   before->name);
        if (part)
            text_print(out, " in its%.100s", part + 1);
    }
}

/* An edit of the cell's estimator is named before any other change, unless its panels are gone too.
 */
static bool refuse_lost_cell(const study *wanted, const study *saved, const cell *lost,
                             problem *why) {
    const section *sections[] = {lost->scenario->definition, lost->experiment};
    if (!config_section(&wanted->file, SECTION_EXPERIMENT, lost->experiment->name))
        return BAD_INPUT(why, "[experiment %s] is gone", lost->experiment->name);
    if (wanted->has_common_draws != saved->has_common_draws)
        return BAD_INPUT(why, "the draws were %s", saved->has_common_draws ? "common" : "separate");
    if (saved->origin.as_released && !wanted->origin.as_released &&
        !strcmp(saved->origin.source, wanted->origin.source))
        return BAD_INPUT(why, "in [experiment %.100s], %s ran without a setting that it now takes",
                         lost->experiment->name, lost->declared.method->name);
    arena memory = {0};
    text changes = {0};
    if (hash_map_find(&wanted->group_numbers, saved->groups[lost->group].key) != NOT_FOUND)
        list_edits(wanted, saved, lost, &changes);
    bool edited = changes.length > 0;
    for (size_t i = 0; i < COUNT_OF(sections) && !edited; i++) {
        const section *now =
            sections[i] ? config_section(&wanted->file, sections[i]->kind, sections[i]->name)
                        : NULL;
        if (now)
            list_changes(&memory, sections[i], now, &changes);
    }
    if (!changes.length)
        list_data_changes(&memory, wanted, saved, &changes);
    problem_set(why, EXIT_BAD_INPUT, "in [%s %.100s], %.600s", edited ? "estimator" : "experiment",
                edited ? lost->declared.method->name : lost->experiment->name,
                changes.length ? changes.bytes + 2 : "the order of the design's lines changed");
    text_free(&changes);
    arena_free(&memory);
    return false;
}

bool study_is_same_shard(const study *wanted, const study *saved, problem *why) {
    const recipe *before = &saved->origin, *now = &wanted->origin;
    return (before->shard == now->shard && before->shards == now->shards) ||
           BAD_INPUT(why, "it is shard %" PRIu64 "/%" PRIu64 ", not %" PRIu64 "/%" PRIu64,
                     before->shard, before->shards, now->shard, now->shards);
}

static bool has_same_seed(const study *wanted, const study *saved, problem *why) {
    return wanted->origin.seed == saved->origin.seed ||
           BAD_INPUT(why, "the seed was %" PRIu64 " and is now %" PRIu64, saved->origin.seed,
                     wanted->origin.seed);
}

bool study_runs_alike(const study *wanted, const study *saved, problem *why) {
    if (!has_same_seed(wanted, saved, why))
        return false;
    return wanted->keeps_values == saved->keeps_values ||
           BAD_INPUT(why, "keep was %s", saved->keeps_values ? "replications" : "summaries");
}

const cell *study_next_lost_cell(const study *wanted, const study *saved, const cell *at) {
    for (; at < saved->cells + saved->cell_count; at++)
        for (size_t i = 0; i < at->output_count; i++)
            if (hash_map_find(&wanted->output_numbers, saved->outputs[at->outputs[i]].id) ==
                NOT_FOUND)
                return at;
    return NULL;
}

const cell *study_lost_cell(const study *wanted, const study *saved) {
    return study_next_lost_cell(wanted, saved, saved->cells);
}

bool study_keeps_cells(const study *wanted, const study *saved, problem *why) {
    const cell *lost = study_lost_cell(wanted, saved);
    return !lost || refuse_lost_cell(wanted, saved, lost, why);
}

static bool keeps_replications(const study *wanted, const study *saved, problem *why) {
    uint64_t now = wanted->origin.replications, before = saved->origin.replications;
    return now >= before ||
           BAD_INPUT(why, "replications was %" PRIu64 " and is now only %" PRIu64, before, now);
}

bool study_extends(const study *wanted, const study *saved, problem *why) {
    return study_runs_alike(wanted, saved, why) && keeps_replications(wanted, saved, why) &&
           study_keeps_cells(wanted, saved, why);
}

bool study_shares_panels(const study *wanted, const study *saved) {
    for (size_t g = 0; g < saved->group_count; g++)
        if (hash_map_find(&wanted->group_numbers, saved->groups[g].key) != NOT_FOUND)
            return true;
    return false;
}

bool study_revises(const study *wanted, const study *saved, problem *why) {
    for (const section *part = saved->file.sections;
         part < saved->file.sections + saved->file.count; part++)
        if (part->kind == SECTION_EXPERIMENT &&
            config_section(&wanted->file, SECTION_EXPERIMENT, part->name))
            return true;
    return study_shares_panels(wanted, saved) ||
           BAD_INPUT(why,
                     "it has neither an experiment's name nor a panel in common with this one");
}

/* What the config says, whatever a flag did. */
static bool read_written(const study *plan, key_id key, uint64_t *whole, problem *why) {
    arena memory = {0};
    key_values written;
    bool read =
        key_read(&written, &memory, key, plan->run, section_setting(plan->run, key_name(key)), why);
    *whole = read ? written.items->whole : 0;
    arena_free(&memory);
    return read;
}

bool study_recalls_replications(const study *wanted, const study *saved, problem *why) {
    uint64_t written;
    return read_written(saved, KEY_REPLICATIONS, &written, why) &&
           (wanted->origin.replications < written || keeps_replications(wanted, saved, why));
}

bool study_recalls_seed(const study *wanted, const study *saved, problem *why) {
    uint64_t written;
    return read_written(saved, KEY_SEED, &written, why) &&
           (wanted->origin.seed != written || has_same_seed(wanted, saved, why));
}

static bool keeps_function(const study *wanted, const study *saved, const estimator *method) {
    for (const cell *at = saved->cells; at < saved->cells + saved->cell_count; at++)
        if (at->declared.method == method &&
            hash_map_find(&wanted->output_numbers, at->declared.identity) != NOT_FOUND)
            return true;
    return false;
}

bool study_loses_function(const study *wanted, const study *saved) {
    const estimator *kept = NULL;
    for (const cell *at = saved->cells; (at = study_next_lost_cell(wanted, saved, at)); at++) {
        const estimator *method = at->declared.method;
        if (method == kept || !method->estimate)
            continue;
        if (!keeps_function(wanted, saved, method))
            return true;
        kept = method;
    }
    return false;
}
