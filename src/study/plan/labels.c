#include "study/plan/labels.h"

#include "base/hash_map.h"
#include "format/maths.h"
#include "study/plan/variant_keys.h"

#define LABEL_KEY "label"

/* So that a heading or a caption fits a page. */
enum { LONGEST_LABEL = 300 };

/* NULL for any other key. A parameter may be named with its prefix or without. */
static const char *labelled_name(const char *key) {
    if (text_same(key, LABEL_KEY))
        return "";
    if (!text_starts(key, LABEL_KEY ".") || !key[strlen(LABEL_KEY ".")])
        return NULL;
    key += strlen(LABEL_KEY ".");
    return text_starts(key, PARAMETER_PREFIX) && key[strlen(PARAMETER_PREFIX)]
               ? key + strlen(PARAMETER_PREFIX)
               : key;
}

static bool add_label(config_labels *out, config_label added, arena *memory, remarks *doubts,
                      problem *why) {
    const section *part = added.part;
    const setting *at = &added.from;
    if (!*added.name && part->kind == SECTION_RUN)
        return BAD_SETTING(why, part, at, "in [run], say what it is for, as in label.ccep");
    if (text_width(at->value) > LONGEST_LABEL)
        return BAD_SETTING(why, part, at, "a label has at most %d characters", LONGEST_LABEL);
    text marked = {0};
    if (!maths_mark(&marked, at->value))
        REMARK(doubts, REMARK_WARNING,
               "%s:%zu: %s: between $ and $ a label takes only symbols, accents, subscripts and "
               "superscripts, so this one is printed as it is typed",
               part->path, at->line, at->key);
    added.words = marked.failed ? NULL : arena_string(memory, text_string(&marked));
    text_free(&marked);
    config_label *items = arena_grow(memory, out->items, out->count, sizeof added);
    if (!items || !added.words)
        return NO_MEMORY(why);
    out->items = items;
    items[out->count++] = added;
    return true;
}

bool labels_take(config_labels *out, config *file, arena *memory, remarks *doubts, problem *why) {
    *out = (config_labels){0};
    for (section *part = file->sections; part && part < file->sections + file->count; part++) {
        size_t kept = 0;
        for (size_t i = 0; i < part->count; i++) {
            config_label found = {part, part->settings[i], labelled_name(part->settings[i].key),
                                  NULL};
            if (!found.name)
                part->settings[kept++] = found.from;
            else if (!add_label(out, found, memory, doubts, why))
                return false;
        }
        part->count = kept;
    }
    return true;
}

typedef struct {
    suggestion near;
    bool found;
} name_search;

/* A key's values have labels too, as in label.het.1. */
static void offer(name_search *search, const char *name, bool has_values) {
    const char *typed = search->near.typed;
    search->found |= text_same(typed, name) || (has_values && text_starts(typed, name) &&
                                                typed[strnlen(typed, strlen(name))] == '.');
}

static void offer_all(name_search *search, const char *const *names, size_t count) {
    for (size_t i = 0; i < count && names[i]; i++) {
        offer(search, names[i], false);
        suggestion_offer(&search->near, names[i]);
    }
}

static void offer_key(name_search *search, const char *name) {
    offer(search, name, true);
    suggestion_offer(&search->near, name);
}

static bool names_slope(const char *name) {
    return term_is_slope(name + (text_starts(name, "long_run_") ? strlen("long_run_") : 0));
}

static void offer_names(name_search *search, const config *file, const study_catalog *catalog) {
    offer_all(search, catalog->names.estimators, SIZE_MAX);
    offer_all(search, catalog->names.intervals, SIZE_MAX);
    offer_all(search, catalog->names.tests, SIZE_MAX);
    offer_all(search, (const char *[]){"e1", "e2"}, 2);
    for (size_t f = 0; f < catalog->function_count; f++) {
        const own_function *own = &catalog->functions[f];
        offer_all(search, own->terms.names, own->terms.count);
        offer_all(search, own->finding_names.names, own->finding_names.count);
    }
    for (size_t k = 0; k < COUNT_OF(variant_design_keys); k++)
        offer_key(search, key_name(variant_design_keys[k]));
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        offer_key(search, option_table[id].name);
        offer(search, option_symbol(id), true);
    }
    for (const section *part = file->sections; part < file->sections + file->count; part++) {
        offer_all(search, &part->name, part->kind == SECTION_DGP);
        for (size_t i = 0; i < part->count; i++)
            if (text_starts(part->settings[i].key, PARAMETER_PREFIX))
                offer_key(search, part->settings[i].key + strlen(PARAMETER_PREFIX));
    }
}

bool labels_check(const config_labels *labels, const config *file, const study_catalog *catalog,
                  problem *why) {
    hash_map known = {0};
    for (size_t k = 0; k < labels->count; k++) {
        const config_label *at = &labels->items[k];
        size_t count = known.count;
        name_search search = {.near = {.typed = at->name}};
        if (!*at->name || names_slope(at->name) ||
            hash_map_add(&known, hash_text((hash){0, 0}, at->name)) < count)
            continue;
        offer_names(&search, file, catalog);
        if (search.found)
            continue;
        hash_map_free(&known);
        problem_set(why, EXIT_BAD_INPUT,
                    "'%.80s' is no estimator, design, parameter, option, term, interval or test",
                    at->name);
        suggestion_append(&search.near, why);
        return AT_SETTING(why, at->part, &at->from);
    }
    hash_map_free(&known);
    return true;
}

bool labels_same(const config_labels *a, const config_labels *b) {
    bool same = a->count == b->count;
    for (size_t k = 0; same && k < a->count; k++) {
        const config_label *ours = &a->items[k], *theirs = &b->items[k];
        same = ours->part->kind == theirs->part->kind &&
               !strcmp(ours->part->name, theirs->part->name) && !strcmp(ours->name, theirs->name) &&
               !strcmp(ours->words, theirs->words);
    }
    return same;
}

static size_t first_of_section(const config_labels *labels, const section *part) {
    size_t low = 0, high = labels->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (labels->items[middle].part < part)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Letter case counts only for a single letter, since g and G may be two parameters. */
static bool is_for(const config_label *at, const char *name, const char *value) {
    size_t length = strlen(name);
    if (strlen(at->name) < length || !text_starts(at->name, name) ||
        (length == 1 && *at->name != *name))
        return false;
    const char *rest = at->name + length;
    return value ? *rest == '.' && variant_same_value(value, rest + 1) : !*rest;
}

const char *labels_find(const config_labels *labels, const section *part, const char *name,
                        const char *value) {
    const char *found = NULL;
    for (size_t k = part ? first_of_section(labels, part) : labels->count;
         k < labels->count && labels->items[k].part == part; k++)
        if (is_for(&labels->items[k], name, value) &&
            (!found || !strncmp(labels->items[k].name, name, strlen(name))))
            found = labels->items[k].words;
    return found;
}
