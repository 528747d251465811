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
    if (before->code.length != now->code.length ||
        memcmp(before->code.bytes, now->code.bytes, now->code.length) != 0) {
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

bool study_edits_estimator(const study *wanted, const study *saved, const cell *at) {
    text edits = {0};
    list_edits(wanted, saved, at, &edits);
    bool edited = edits.length > 0;
    text_free(&edits);
    return edited;
}

/* With `saved`, an edit of the cell's estimator is named before any other change. */
static bool refuse_lost_cell(const study *wanted, const study *saved, const cell *lost,
                             problem *why) {
    const section *sections[] = {lost->scenario->definition, lost->experiment};
    if (!config_section(&wanted->file, SECTION_EXPERIMENT, lost->experiment->name))
        return BAD_INPUT(why, "[experiment %s] is gone", lost->experiment->name);
    arena memory = {0};
    text changes = {0};
    if (saved)
        list_edits(wanted, saved, lost, &changes);
    bool edited = changes.length > 0;
    for (size_t i = 0; i < COUNT_OF(sections) && !edited; i++) {
        const section *now =
            sections[i] ? config_section(&wanted->file, sections[i]->kind, sections[i]->name)
                        : NULL;
        if (now)
            list_changes(&memory, sections[i], now, &changes);
    }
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

bool study_runs_alike(const study *wanted, const study *saved, problem *why) {
    if (wanted->origin.seed != saved->origin.seed)
        return BAD_INPUT(why, "the seed was %" PRIu64 " and is now %" PRIu64, saved->origin.seed,
                         wanted->origin.seed);
    return wanted->keeps_values == saved->keeps_values ||
           BAD_INPUT(why, "keep was %s", saved->keeps_values ? "replications" : "summaries");
}

static const cell *next_lost_cell(const study *wanted, const study *saved, const cell *at) {
    for (; at < saved->cells + saved->cell_count; at++)
        for (size_t i = 0; i < at->output_count; i++)
            if (hash_map_find(&wanted->output_numbers, saved->outputs[at->outputs[i]].id) ==
                NOT_FOUND)
                return at;
    return NULL;
}

const cell *study_lost_cell(const study *wanted, const study *saved) {
    return next_lost_cell(wanted, saved, saved->cells);
}

bool study_keeps_cells(const study *wanted, const study *saved, problem *why) {
    const cell *lost = study_lost_cell(wanted, saved);
    return !lost || refuse_lost_cell(wanted, saved, lost, why);
}

static bool keeps_replications(const study *wanted, const study *saved, problem *why) {
    uint64_t now = wanted->origin.replications, before = saved->origin.replications;
    return study_runs_alike(wanted, saved, why) &&
           (now >= before ||
            BAD_INPUT(why, "replications was %" PRIu64 " and is now only %" PRIu64, before, now));
}

bool study_extends(const study *wanted, const study *saved, problem *why) {
    return keeps_replications(wanted, saved, why) && study_keeps_cells(wanted, saved, why);
}

/* A cell whose panels are gone was lost to more than an edit of its estimator. */
bool study_updates(const study *wanted, const study *saved, problem *why) {
    if (!keeps_replications(wanted, saved, why))
        return false;
    const estimator *edited = NULL;
    for (const cell *lost = saved->cells; (lost = next_lost_cell(wanted, saved, lost)); lost++) {
        bool has_panels =
            hash_map_find(&wanted->group_numbers, saved->groups[lost->group].key) != NOT_FOUND;
        if (!has_panels ||
            (lost->declared.method != edited && !study_edits_estimator(wanted, saved, lost)))
            return refuse_lost_cell(wanted, has_panels ? saved : NULL, lost, why);
        edited = lost->declared.method;
    }
    return true;
}
