#include "study/plan/data_sets.h"

#include "files/keyed_columns.h"
#include "study/config/data_section.h"
#include "study/config/designs.h"
#include "study/plan/stored_series.h"

enum { MOST_SERIES = 500 };

/* The first mention of a column. */
typedef struct {
    const char *name, *column; /* the latter without the section's name */
    const section *part;
    const setting *at;
} mention;

typedef struct {
    study *plan;
    data_section source;
    mention *mentions;
    size_t count;
    arena scratch;
    problem *why;
} data_set;

static void note_names(data_set *set, const expression *formula, mention place) {
    const char *own = set->source.part->name;
    for (const node *at = formula->nodes; at < formula->nodes + formula->count; at++) {
        if (at->kind != NODE_NAME || !text_starts(at->name, own) || at->name[strlen(own)] != '.')
            continue;
        size_t k = 0;
        while (k < set->count && strcmp(set->mentions[k].name, at->name) != 0)
            k++;
        mention *grown =
            k < set->count ? NULL : arena_grow(&set->scratch, set->mentions, k, sizeof place);
        place.name = grown ? arena_string(&set->plan->memory, at->name) : NULL;
        if (!place.name)
            continue;
        place.column = place.name + strlen(own) + 1;
        set->mentions = grown;
        grown[set->count++] = place;
    }
}

/* A formula that cannot be parsed is reported when its design is read. */
static void find_mentions(data_set *set) {
    const config *file = &set->plan->file;
    for (const section *part = file->sections; part < file->sections + file->count; part++)
        for (size_t i = 0;
             part->kind == SECTION_DGP && i < part->count && set->count <= MOST_SERIES; i++) {
            const setting *at = &part->settings[i];
            arena memory = {0};
            expression formula;
            problem ignored;
            if (design_key_has_formula(at->key) &&
                expression_parse(&formula, &memory, at->value, 1, &ignored))
                note_names(set, &formula, (mention){.part = part, .at = at});
            set->scratch.failed |= memory.failed;
            arena_free(&memory);
        }
}

/* The units' labels are kept like a column after the last. */
static size_t attachment_count(const data_set *set) {
    return set->count + (set->source.wanted.unit != NULL);
}

static const char *attachment_name(data_set *set, size_t k) {
    const char *name = k < set->count
                           ? text_format(&set->plan->memory, "%s; column %s", set->source.reading,
                                         set->mentions[k].column)
                           : text_format(&set->plan->memory, "%s; units", set->source.reading);
    return name ? name : "";
}

static void pass_on(data_set *set, const remarks *said) {
    for (size_t i = 0; i < said->count; i++) {
        const char *words = data_section_respell(&set->scratch, said->items[i].words);
        REMARK(&set->plan->doubts, said->items[i].kind, "%s: %s", set->source.file->value,
               words ? words : "");
    }
}

static bool blame(data_set *set, size_t unknown) {
    const char *words = data_section_respell(&set->scratch, set->why->message);
    if (words)
        problem_set(set->why, set->why->status, "%s", words);
    return unknown < set->count
               ? AT_SETTING(set->why, set->mentions[unknown].part, set->mentions[unknown].at)
               : AT_SETTING(set->why, set->source.part, set->source.file);
}

static bool read_file(data_set *set) {
    study *plan = set->plan;
    const char **names = ARENA_NEW(&set->scratch, const char *, set->count);
    const char *path = recipe_file_path(plan->origin.path, set->source.file->value, &set->scratch);
    if (set->scratch.failed)
        return NO_MEMORY(set->why);
    for (size_t k = 0; k < set->count; k++)
        names[k] = set->mentions[k].column;
    keyed_columns read = {.names = names, .count = set->count, .most_cells = MOST_STORED_CELLS};
    remarks said = {0};
    bool done = keyed_columns_read(&read, &set->scratch, strcmp(path, "-") ? path : "./-",
                                   &set->source.wanted, &said, set->why) ||
                blame(set, read.unknown);
    pass_on(set, &said);
    arena_free(&said.memory);
    for (size_t k = 0; done && k < attachment_count(set); k++) {
        attachment made = k < set->count
                              ? series_pack(read.values[k], read.units, read.periods, &plan->memory)
                              : series_pack_labels(read.unit_labels, read.units, &plan->memory);
        made.name = attachment_name(set, k);
        done = recipe_add(&plan->origin, &plan->memory, made, set->why);
    }
    return done;
}

static bool attach(data_set *set) {
    study *plan = set->plan;
    size_t lacking = 0;
    for (size_t k = 0; k < attachment_count(set); k++)
        lacking += !study_recall_file(plan, set->source.file->value, attachment_name(set, k));
    return !lacking ||
           (plan->origin.reads_files
                ? read_file(set)
                : BAD_SETTING(set->why, set->source.part, set->source.file,
                              "%.200s is not stored with the study", set->source.file->value));
}

static bool add_series(data_set *set, size_t k, design_data *out, data_series **all) {
    study *plan = set->plan;
    const data_selection *wanted = &set->source.wanted;
    data_series added = {.name = set->mentions[k].name,
                         .file = set->source.file->value,
                         .set = (size_t)(set->source.part - plan->file.sections),
                         .keys = (wanted->unit ? SCOPE_UNIT : 0) | (wanted->time ? SCOPE_TIME : 0)};
    const attachment *values = recipe_find(&plan->origin, attachment_name(set, k));
    const attachment *labels = recipe_find(&plan->origin, attachment_name(set, set->count));
    data_series *grown = arena_grow(&plan->memory, *all, out->count, sizeof added);
    if (plan->memory.failed)
        return NO_MEMORY(set->why);
    if (!series_unpack(&added, values, labels))
        return BAD_INPUT(set->why, "%s: the stored data are damaged", plan->origin.path);
    out->all = *all = grown;
    grown[out->count++] = added;
    return true;
}

static bool load_set(data_set *set, const section *part, design_data *out, data_series **all) {
    if (!data_section_read(&set->source, &set->plan->memory, part, set->why))
        return false;
    find_mentions(set);
    if (set->scratch.failed || set->plan->memory.failed)
        return NO_MEMORY(set->why);
    if (out->count + set->count > MOST_SERIES)
        return BAD_SETTING(set->why, part, NULL, "a study uses at most %d columns of data",
                           MOST_SERIES);
    if (!set->count) {
        REMARK(&set->plan->doubts, REMARK_WARNING,
               "%s:%zu: no design uses a column of [data %s], as in %s.COLUMN", part->path,
               part->line, part->name, part->name);
        return true;
    }
    bool loaded = attach(set);
    for (size_t k = 0; loaded && k < set->count; k++)
        loaded = add_series(set, k, out, all);
    return loaded;
}

bool data_sets_load(study *plan, design_data *out, problem *why) {
    data_series *all = NULL;
    bool loaded = true;
    *out = (design_data){0};
    for (size_t i = 0; loaded && i < plan->file.count; i++) {
        data_set set = {.plan = plan, .why = why};
        loaded = plan->file.sections[i].kind != SECTION_DATA ||
                 load_set(&set, &plan->file.sections[i], out, &all);
        arena_free(&set.scratch);
    }
    return loaded;
}
