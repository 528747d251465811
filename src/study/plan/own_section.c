#include "study/plan/own_section.h"

#include "study/config/keys.h"

#include <ctype.h>

#define TERM_PREFIX "term."

enum { FUNCTION, INPUTS, TESTS, FINDINGS, VERSION, TIMEOUT };
static const char *const keys[] = {"function", "inputs",  "tests", "findings",
                                   "version",  "timeout", NULL};

/* A call that takes this many seconds has surely hung. */
static const double default_timeout = 3600;

/* R takes far longer than the others to start on a pile. */
enum { R_PILE_VALUES = 1 << 20 };

typedef struct {
    own_function *out;
    const section *part;
    arena *memory;
    problem *why;
} reader;

static bool is_name(const char *name, const char *marks) {
    for (const char *at = name; *at; at++)
        if (!((unsigned char)*at >= 0x80 || isalpha((unsigned char)*at) || *at == '_' ||
              (at > name && (text_is_digit(*at) || strchr(marks, *at)))))
            return false;
    return *name && strlen(name) <= 60;
}

static bool add_name(reader *state, const setting *at, name_array *list, const char *name,
                     size_t most) {
    if (!is_name(name, ""))
        return BAD_SETTING(state->why, state->part, at,
                           "'%.80s' is not a name: a letter and up to 59 letters, digits or _",
                           name);
    for (size_t i = 0; i < list->count; i++)
        if (!strcmp(list->names[i], name))
            return BAD_SETTING(state->why, state->part, at, "%s is listed twice", name);
    if (list->count == most)
        return BAD_SETTING(state->why, state->part, at, "an estimator has at most %zu of these",
                           most);
    const char **grown = arena_grow(state->memory, list->names, list->count, sizeof *grown);
    if (!grown)
        return NO_MEMORY(state->why);
    list->names = grown;
    grown[list->count++] = name;
    return true;
}

static bool read_names(reader *state, size_t key, name_array *list, size_t most) {
    static const value_syntax syntax = {.type = IS_TEXT, .shape = A_SEQUENCE};
    const setting *at = section_setting(state->part, keys[key]);
    value_list typed = {0};
    if (at && !text_same(at->value, "none") &&
        !values_read(&typed, state->memory, &syntax, at->value, at->column, state->why))
        return AT_SETTING(state->why, state->part, at);
    for (size_t i = 0; i < typed.count; i++)
        if (!add_name(state, at, list, typed.items[i].words, most))
            return false;
    return true;
}

static bool read_function(reader *state, recipe *origin) {
    static const char *const endings[] = {".py", ".r", ".so", NULL};
    own_function *out = state->out;
    const setting *at = section_setting(state->part, keys[FUNCTION]);
    if (!at)
        return BAD_SETTING(state->why, state->part, NULL,
                           "[estimator %s] needs a function, such as function = mine.py:estimate",
                           state->part->name);
    char *file = arena_string(state->memory, at->value);
    if (!file)
        return NO_MEMORY(state->why);
    char *colon = strrchr(file, ':');
    if (colon) {
        *colon = '\0';
        out->symbol = text_trim(colon + 1);
        file = text_trim(file);
    }
    const char *dot = strrchr(file, '.');
    int language = colon && dot ? text_choice(dot, endings) : -1;
    if (language < 0 ||
        !(is_name(out->symbol, ".") || (*out->symbol == '.' && is_name(out->symbol + 1, "."))))
        return BAD_SETTING(state->why, state->part, at,
                           "write FILE.py:NAME, FILE.R:NAME or LIBRARY.so:NAME, not '%.200s'",
                           at->value);
    out->language = (function_language)language;
    out->method.pile_values = language == IN_R ? R_PILE_VALUES : 0;
    return recipe_attach(origin, state->memory, file, language != IN_C, &out->code, state->why) ||
           AT_SETTING(state->why, state->part, at);
}

static bool read_timeout(reader *state) {
    static const char *const units[] = {"", "s", "min", "h", NULL};
    static const double seconds[] = {1, 1, 60, 3600};
    const setting *at = section_setting(state->part, keys[TIMEOUT]);
    double *timeout = &state->out->timeout;
    *timeout = default_timeout;
    if (!at)
        return true;
    size_t length = text_number_length(at->value);
    const char *digits = arena_copy(state->memory, at->value, length);
    int unit = text_choice(at->value + length + strspn(at->value + length, " \t"), units);
    if (!digits || unit < 0 || !text_to_number(digits, timeout) || !(*timeout > 0))
        return BAD_SETTING(state->why, state->part, at,
                           "'%.80s' is not a time above 0, such as 30, 0.5 s, 10 min or 2 h",
                           at->value);
    *timeout *= seconds[unit];
    return true;
}

static bool add_parameter(reader *state, const setting *at, name_array *names, double *values) {
    key_values given;
    if (!key_read(&given, state->memory, KEY_PARAMETER, state->part, at, state->why))
        return false;
    if (given.count != 1)
        return BAD_SETTING(state->why, state->part, at,
                           "takes one value here; list several in an [experiment]");
    if (!add_name(state, at, names, at->key + strlen(PARAMETER_PREFIX), MOST_PARAMETERS))
        return false;
    values[names->count - 1] = given.items->number;
    return true;
}

static bool refuse_key(const reader *state, const setting *at) {
    suggestion near = {.typed = at->key};
    for (size_t i = 0; keys[i]; i++)
        suggestion_offer(&near, keys[i]);
    problem_set(state->why, EXIT_BAD_INPUT, "%s:%zu: unknown key '%s'", state->part->path, at->line,
                at->key);
    suggestion_append(&near, state->why);
    if (!near.nearest)
        problem_append(state->why, "; an estimator has function, inputs, param.NAME, term.NAME, "
                                   "tests, findings, version and timeout");
    return false;
}

static bool read_prefixed(reader *state) {
    own_function *out = state->out;
    const section *part = state->part;
    name_array parameters = {0};
    double *values = ARENA_NEW(state->memory, double, MOST_PARAMETERS);
    out->truths = ARENA_NEW(state->memory, const setting *, MOST_TERMS);
    if (state->memory->failed)
        return NO_MEMORY(state->why);
    for (size_t i = 0; i < part->count; i++) {
        const setting *at = &part->settings[i];
        if (text_starts(at->key, TERM_PREFIX)) {
            if (!add_name(state, at, &out->terms, at->key + strlen(TERM_PREFIX), MOST_TERMS))
                return false;
            out->truths[out->terms.count - 1] = at;
        } else if (text_starts(at->key, PARAMETER_PREFIX)
                       ? !add_parameter(state, at, &parameters, values)
                       : text_choice(at->key, keys) < 0 && !refuse_key(state, at)) {
            return false;
        }
    }
    out->method.parameters = (named_numbers){parameters.names, values, parameters.count};
    return true;
}

/* Inputs and parameters are the function's arguments, beside y and x. */
static bool check_arguments(const reader *state) {
    const own_function *out = state->out;
    const named_numbers *parameters = &out->method.parameters;
    for (size_t i = 0; i < out->inputs.count + parameters->count; i++) {
        bool is_input = i < out->inputs.count;
        const char *name =
            is_input ? out->inputs.names[i] : parameters->names[i - out->inputs.count];
        bool twice = !strcmp(name, "y") || !strcmp(name, "x");
        for (size_t k = 0; is_input && k < parameters->count; k++)
            twice |= !strcmp(name, parameters->names[k]);
        if (twice)
            return BAD_SETTING(state->why, state->part,
                               is_input ? section_setting(state->part, keys[INPUTS]) : NULL,
                               "the function is given an argument %s already", name);
    }
    return true;
}

static bool list_measures(reader *state) {
    own_function *out = state->out;
    measure *tests = ARENA_NEW(state->memory, measure, out->tests.count);
    const measure **all = ARENA_NEW(state->memory, const measure *, out->tests.count + 2);
    out->findings = ARENA_NEW(state->memory, finding, out->finding_names.count);
    if (state->memory->failed)
        return NO_MEMORY(state->why);
    out->method.measures = all;
    *all++ = &own_measure;
    for (size_t k = 0; k < out->tests.count; k++) {
        const char *name = out->tests.names[k];
        tests[k] = (measure){.name = name, .is_test = true, .hypothesis = name};
        *all++ = &tests[k];
    }
    for (size_t k = 0; k < out->finding_names.count; k++)
        out->findings[k] = (finding){.name = out->finding_names.names[k], .stands_alone = true};
    return true;
}

/* Stored results are found by this hash, so it must not change. */
static hash identify(const own_function *function) {
    const name_array *lists[] = {&function->inputs, &function->terms, &function->tests,
                                 &function->finding_names};
    const setting *version = section_setting(function->part, keys[VERSION]);
    hash id = attachment_hash(hash_word((hash){0, 0}, function->language), &function->code);
    id = hash_text(hash_text(id, function->symbol), version ? version->value : "");
    for (size_t k = 0; k < COUNT_OF(lists); k++) {
        id = hash_word(id, lists[k]->count);
        for (size_t i = 0; i < lists[k]->count; i++)
            id = hash_text(id, lists[k]->names[i]);
    }
    return hash_number(id, function->timeout);
}

bool own_section_read(own_function *out, const section *part, recipe *origin, arena *memory,
                      problem *why) {
    reader state = {out, part, memory, why};
    *out = (own_function){.method = {part->name, part->name, own_declare, .estimate = own_estimate},
                          .part = part};
    if (!is_name(part->name, "-."))
        return BAD_SETTING(
            why, part, NULL,
            "an estimator's name is a letter and up to 59 letters, digits, _, - or .");
    if (!read_prefixed(&state) ||
        !read_names(&state, INPUTS, &out->inputs, MOST_DESIGN_VARIABLES) ||
        !read_names(&state, TESTS, &out->tests, MOST_FINDINGS) ||
        !read_names(&state, FINDINGS, &out->finding_names, MOST_FINDINGS) ||
        !check_arguments(&state) || !read_timeout(&state) || !read_function(&state, origin) ||
        !list_measures(&state))
        return false;
    out->identity = identify(out);
    return true;
}

/* NAME has the columns NAME_mcse and NAME_p too. */
static bool extends(const char *name, const char *shorter) {
    const char *rest = name + strlen(shorter);
    return !strncmp(name, shorter, strlen(shorter)) &&
           (!strcmp(rest, "_mcse") || !strcmp(rest, "_p"));
}

static bool is_column_of_interval(const char *name, const char *interval) {
    static const char *const prefixes[] = {"se_", "ci_low_", "ci_high_"};
    for (size_t k = 0; k < COUNT_OF(prefixes); k++)
        if (!strncmp(name, prefixes[k], strlen(prefixes[k])) &&
            !strcmp(name + strlen(prefixes[k]), interval))
            return true;
    return false;
}

/* What a function returns besides, and what tables of results have columns for. This list cannot
 * grow, since a config may use any other name. */
static bool is_reserved(const char *name, bool is_test) {
    static const char *const always[] = {
        "estimate",  "se",   "df",         "low",         "high",      "status",
        "choice",    "own",  "cluster",    "hac",         "bootstrap", "pesaran",
        "two_way",   "row",  "experiment", "N",           "T",         "variant",
        "estimator", "term", "beta",       "replication", NULL};
    static const char *const for_tests[] = {"not_finite",
                                            "too_few_periods",
                                            "absorbed",
                                            "collinear",
                                            "too_few_units",
                                            "exact_fit",
                                            "not_applicable",
                                            "too_large",
                                            "not_converged",
                                            "timed_out",
                                            "raised",
                                            "crashed",
                                            "resamples",
                                            "factors",
                                            "unit_groups",
                                            "period_groups",
                                            NULL};
    static const char *const tests[] = {"score", "time_shift", "cd", "adf", NULL};
    for (const char *const *word = tests; *word; word++)
        if (extends(name, *word))
            return true;
    const char *const *lists[] = {always, is_test ? for_tests : tests};
    for (size_t k = 0; k < COUNT_OF(lists); k++)
        for (const char *const *word = lists[k]; *word; word++)
            if (!strcmp(name, *word) || (!k && is_column_of_interval(name, *word)))
                return true;
    return false;
}

static bool clashes(const char *name, bool is_test, const own_function *other) {
    for (int of_tests = 0; of_tests < 2; of_tests++) {
        const name_array *list = of_tests ? &other->tests : &other->finding_names;
        for (size_t i = 0; i < list->count; i++)
            if ((of_tests != is_test && !strcmp(name, list->names[i])) ||
                extends(name, list->names[i]) || extends(list->names[i], name))
                return true;
    }
    return false;
}

bool own_section_check_names(const own_function *functions, size_t which, problem *why) {
    const own_function *own = &functions[which];
    for (int is_test = 0; is_test < 2; is_test++) {
        const name_array *list = is_test ? &own->tests : &own->finding_names;
        for (size_t i = 0; i < list->count; i++) {
            bool taken = is_reserved(list->names[i], is_test);
            for (size_t f = 0; f <= which && !taken; f++)
                taken = clashes(list->names[i], is_test, &functions[f]);
            if (taken)
                return BAD_SETTING(
                    why, own->part, section_setting(own->part, keys[is_test ? TESTS : FINDINGS]),
                    "the results use the name '%s' for something else; choose another",
                    list->names[i]);
        }
    }
    return true;
}
