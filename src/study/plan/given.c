#include "study/plan/given.h"

#include "estimate/builtin/catalog.h"
#include "study/config/keys.h"

/* An attachment is named "[estimator NAME].py". */
#define OPENING "[estimator "
#define FUNCTION_KEY "function"

void given_attach(recipe *origin, const char *name, function_language language, const char *version,
                  arena *memory) {
    attachment added = {text_format(memory, OPENING "%s].%s", name, language == IN_R ? "R" : "py"),
                        arena_string(memory, version), strlen(version)};
    attachment *grown =
        arena_grow(memory, origin->attachments, origin->attachment_count, sizeof added);
    if (memory->failed)
        return;
    origin->attachments = grown;
    grown[origin->attachment_count++] = added;
}

bool function_is_given(const own_function *function) {
    return text_starts(function->code.name, OPENING);
}

/* What cannot be read is refused later, with its experiment. */
static value_list listed_estimators(const section *part, arena *memory) {
    static const value_syntax syntax = {.type = IS_TEXT, .shape = A_SEQUENCE};
    const setting *at = section_setting(part, key_name(KEY_ESTIMATORS));
    value_list names = {0};
    problem ignored;
    return at && values_read(&names, memory, &syntax, at->value, at->column, &ignored)
               ? names
               : (value_list){0};
}

static bool same_name(const char *typed, const char *name) {
    return text_choice(typed, (const char *[]){name, NULL}) == 0;
}

static bool is_built_in(const char *name) {
    bool found = same_name(name, no_estimator.name);
    for (const estimator *const *method = estimator_catalog; *method; method++)
        found |= same_name(name, (*method)->name);
    return found;
}

static const section *section_of(const config *file, const char *name) {
    for (const section *part = file->sections; part < file->sections + file->count; part++)
        if (part->kind == SECTION_ESTIMATOR && same_name(part->name, name))
            return part;
    return NULL;
}

bool given_attach_all(recipe *origin, arena *memory, problem *why) {
    config file;
    if (!config_parse(&file, memory, origin->path, origin->source, why))
        return false;
    for (const section *part = file.sections; part < file.sections + file.count; part++) {
        value_list names = listed_estimators(part, memory);
        if (part->kind == SECTION_ESTIMATOR)
            given_attach(origin, part->name, IN_PYTHON, "", memory);
        for (size_t k = 0; k < names.count; k++)
            if (!is_built_in(names.items[k].words) && !section_of(&file, names.items[k].words))
                given_attach(origin, names.items[k].words, IN_PYTHON, "", memory);
    }
    return !memory->failed || NO_MEMORY(why);
}

/* 0 if no experiment lists it. */
static size_t line_that_lists(const config *file, const char *name, arena *memory) {
    for (const section *part = file->sections; part < file->sections + file->count; part++) {
        value_list names = listed_estimators(part, memory);
        for (size_t k = 0; k < names.count; k++)
            if (same_name(names.items[k].words, name))
                return section_setting(part, key_name(KEY_ESTIMATORS))->line;
    }
    return 0;
}

static section *find_section(config *file, const char *path, const char *name, arena *memory,
                             problem *why) {
    const section *typed = section_of(file, name);
    if (typed)
        return &file->sections[typed - file->sections];
    size_t line = line_that_lists(file, name, memory);
    section *grown = line ? arena_grow(memory, file->sections, file->count, sizeof *grown) : NULL;
    if (!grown) {
        problem_set(why, EXIT_BAD_INPUT, "%s: no experiment lists %.80s among its estimators", path,
                    name);
        return NULL;
    }
    file->sections = grown;
    grown[file->count] =
        (section){.kind = SECTION_ESTIMATOR, .name = name, .path = path, .line = line};
    return &grown[file->count++];
}

/* The function is called by its estimator's name, as far as that is one. */
static bool name_function(section *part, const attachment *code, arena *memory) {
    char *value = text_format(memory, "%s:%s", code->name, part->name);
    for (char *at = value ? value + strlen(code->name) : NULL; at && *at; at++)
        if (*at == '-')
            *at = '_';
    const setting *typed = section_setting(part, FUNCTION_KEY);
    size_t place = typed ? (size_t)(typed - part->settings) : part->count;
    setting *grown =
        typed ? part->settings : arena_grow(memory, part->settings, part->count, sizeof *grown);
    if (!value || !grown)
        return false;
    grown[place] = (setting){FUNCTION_KEY, value, part->line, 1};
    part->settings = grown;
    part->count += !typed;
    return true;
}

bool given_bind(config *file, const recipe *origin, arena *memory, problem *why) {
    for (size_t i = 0; i < origin->attachment_count; i++) {
        const attachment *code = &origin->attachments[i];
        const char *end = strrchr(code->name, ']');
        if (!end || !text_starts(code->name, OPENING))
            continue;
        const char *start = code->name + strlen(OPENING);
        const char *name = arena_copy(memory, start, (size_t)(end - start));
        if (!name)
            return NO_MEMORY(why);
        section *part = find_section(file, origin->path, name, memory, why);
        if (!part)
            return false;
        if (!name_function(part, code, memory))
            return NO_MEMORY(why);
    }
    return true;
}
