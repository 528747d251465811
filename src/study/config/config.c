#include "study/config/config.h"

#include <string.h>

enum { LONGEST_KEY = 1000 };

typedef struct {
    config *out;
    arena *memory;
    const char *path;
    char *whole_line, *content;
    size_t line;
    problem *why;
} reader;

const section *config_section(const config *file, section_kind kind, const char *name) {
    for (size_t i = 0; i < file->count; i++)
        if (file->sections[i].kind == kind && text_same(file->sections[i].name, name))
            return &file->sections[i];
    return NULL;
}

const setting *section_setting(const section *part, const char *key) {
    for (size_t i = 0; part && i < part->count; i++)
        if (text_same(part->settings[i].key, key))
            return &part->settings[i];
    return NULL;
}

void config_locate(problem *why, const section *part, const setting *at) {
    if (at)
        problem_prefix(why, "%s:%zu: %s: ", part->path, at->line, at->key);
    else
        problem_prefix(why, "%s:%zu: ", part->path, part->line);
}

static bool is_quote(char c) {
    return c == '"' || c == '\'';
}

/* A comment starts a line or follows a space, a bracket or a quote, outside quotes. */
static void cut_comment(char *line) {
    for (char *at = line; *at; at++) {
        bool after_gap = at == line || text_is_space(at[-1]);
        char *close =
            is_quote(*at) && (after_gap || strchr("=:,", at[-1])) ? strchr(at + 1, *at) : NULL;
        if (close) {
            at = close;
        } else if ((*at == ';' || *at == '#') && (after_gap || strchr("]\"'", at[-1]))) {
            *at = '\0';
            return;
        }
    }
}

static char *unquoted(char *value) {
    char *close = is_quote(*value) ? strchr(value + 1, *value) : NULL;
    if (!close || close[1])
        return value;
    *close = '\0';
    return text_trim(value + 1);
}

static bool open_section(reader *state) {
    static const char *const kinds[] = {"run", "experiment", "dgp", "estimator", "data", NULL};
    problem *why = state->why;
    char *last = state->content + strlen(state->content) - 1;
    if (*last != ']')
        return BAD_INPUT(why, "a section heading must end with ']'");
    *last = '\0';
    char *word = text_trim(state->content + 1), *name = word + strcspn(word, " \t");
    if (*name)
        *name++ = '\0';
    name = unquoted(text_trim(name));
    int kind = text_choice(word, kinds);
    if (kind < 0)
        return BAD_INPUT(why,
                         "unknown section '%.80s'; use [run], [experiment NAME], [dgp NAME], "
                         "[data NAME] or [estimator NAME]",
                         word);
    if ((kind == SECTION_RUN) != !*name)
        return BAD_INPUT(why, "write [%s%s]", kinds[kind], *name ? "" : " NAME");
    if (strlen(name) > LONGEST_NAME || state->out->count == MOST_SECTIONS)
        return BAD_INPUT(why, "a config has at most %d sections, with names of at most %d bytes",
                         MOST_SECTIONS, LONGEST_NAME);
    const section *twin = config_section(state->out, (section_kind)kind, name);
    if (twin)
        return BAD_INPUT(why, "duplicate section; it is already on line %zu", twin->line);
    config *out = state->out;
    section *sections = arena_grow(state->memory, out->sections, out->count, sizeof *sections);
    if (!sections)
        return NO_MEMORY(why);
    out->sections = sections;
    sections[out->count++] = (section){
        .kind = (section_kind)kind, .name = name, .path = state->path, .line = state->line};
    return true;
}

/* After a prefix such as "unit." the case counts, since g and G may be two loadings. */
static bool same_key(const char *a, const char *b) {
    return text_same(a, b) && (!strchr(a, '.') || !strcmp(strchr(a, '.'), strchr(b, '.')));
}

static bool add_setting(reader *state) {
    size_t length = strcspn(state->content, "=:");
    if (!state->content[length] || length > LONGEST_KEY)
        return BAD_INPUT(state->why, "expected 'key = value' or a [section]");
    char *key = arena_copy(state->memory, state->content, length);
    if (!key)
        return NO_MEMORY(state->why);
    key = text_trim(key);
    if (!state->out->count)
        return BAD_INPUT(state->why, "'%s' comes before any section such as [run]", key);
    section *part = &state->out->sections[state->out->count - 1];
    for (size_t i = 0; i < part->count; i++)
        if (same_key(part->settings[i].key, key))
            return BAD_INPUT(state->why, "duplicate key '%s'; it is already on line %zu", key,
                             part->settings[i].line);
    if (part->count == MOST_SETTINGS)
        return BAD_INPUT(state->why, "a section has at most %d keys", MOST_SETTINGS);
    char *value = unquoted(text_trim(state->content + length + 1));
    if (!*value)
        return BAD_INPUT(state->why, "'%s' has no value", key);
    size_t column = 1;
    for (const char *at = state->whole_line; at < value; text_next(&at))
        column++;
    setting added = {key, value, state->line, column};
    setting *settings = arena_grow(state->memory, part->settings, part->count, sizeof *settings);
    if (state->memory->failed)
        return NO_MEMORY(state->why);
    part->settings = settings;
    settings[part->count++] = added;
    return true;
}

bool config_parse(config *out, arena *memory, const char *path, const char *source, problem *why) {
    *out = (config){0};
    reader state = {.out = out, .memory = memory, .path = path, .why = why};
    char *rest = arena_string(memory, source);
    if (!rest)
        return NO_MEMORY(why);
    text_plain_marks(rest);
    while (rest) {
        state.line++;
        state.whole_line = rest;
        rest = strchr(rest, '\n');
        if (rest)
            *rest++ = '\0';
        cut_comment(state.whole_line);
        state.content = text_trim(state.whole_line);
        if (*state.content && !(*state.content == '[' ? open_section : add_setting)(&state))
            return LOCATED(why, "%s:%zu: ", path, state.line);
    }
    return true;
}
