#include "study/config/keys.h"

#include "estimate/builtin/catalog.h"

#include <math.h>

static const char *const draws_names[] = {"separate", "common", NULL};
static const char *const keep_names[] = {"replications", "summaries", NULL};
static const char *const process_names[] = {"normal", "random_walk", NULL};

/* The study's catalog supplies the choices of `estimators`, `se` and `tests`. */
static const struct {
    const char *name;
    section_kind home;
    value_syntax syntax;
} specs[KEY_COUNT] = {
    [KEY_OUTPUT] = {"output", SECTION_RUN, {IS_TEXT, ONE_VALUE, NULL, 0, 0, NULL}},
    [KEY_REPLICATIONS] = {"replications",
                          SECTION_RUN,
                          {IS_WHOLE, ONE_VALUE, "1000", 1, MOST_REPLICATIONS, NULL}},
    [KEY_SEED] = {"seed", SECTION_RUN, {IS_WHOLE, ONE_VALUE, "1", 0, 0x1p64, NULL}},
    [KEY_DRAWS] = {"draws", SECTION_RUN, {IS_CHOICE, ONE_VALUE, "separate", 0, 0, draws_names}},
    [KEY_KEEP] = {"keep", SECTION_RUN, {IS_CHOICE, ONE_VALUE, "replications", 0, 0, keep_names}},
    [KEY_MEMORY_LIMIT] = {"memory_limit", SECTION_RUN, {IS_SIZE, ONE_VALUE, "2 GB", 0, 0, NULL}},
    [KEY_DGP] = {"dgp", SECTION_EXPERIMENT, {IS_TEXT, A_SET, "e1", 0, 0, NULL}},
    [KEY_N] = {"N", SECTION_EXPERIMENT, {IS_WHOLE, A_SET, NULL, 2, 1e8, NULL}},
    [KEY_T] = {"T",
               SECTION_EXPERIMENT,
               {IS_WHOLE_OR_RULE, A_SET, NULL, FEWEST_PERIODS, MOST_PERIODS, NULL}},
    [KEY_ESTIMATORS] = {"estimators",
                        SECTION_EXPERIMENT,
                        {IS_CHOICE, A_SET, DEFAULT_ESTIMATORS, 0, 0, NULL}},
    [KEY_PI] = {"pi", SECTION_EXPERIMENT, {IS_NUMBER, A_SET, "0", -1, 1, NULL}},
    [KEY_FACTOR_PROCESS] = {"factor_process",
                            SECTION_EXPERIMENT,
                            {IS_CHOICE, A_SET, "normal", 0, 0, process_names}},
    [KEY_FACTOR_SD] = {"factor_sd", SECTION_EXPERIMENT, {IS_NUMBER, A_SET, "1", 0, INFINITY, NULL}},
    [KEY_LOADING_MEANS] = {"loading_means",
                           SECTION_EXPERIMENT,
                           {IS_NUMBER, A_SEQUENCE, NULL, -INFINITY, INFINITY, NULL}},
    [KEY_SE] = {"se", SECTION_EXPERIMENT, {IS_CHOICE, A_SET, NULL, 0, 0, NULL}},
    [KEY_TESTS] = {"tests", SECTION_EXPERIMENT, {IS_CHOICE, A_SET, NULL, 0, 0, NULL}},
    [KEY_ALTERNATIVES] = {"alternatives",
                          SECTION_EXPERIMENT,
                          {IS_NUMBER, A_SET, NULL, -1e50, 1e50, NULL}},
    [KEY_LONG_RUN] = {"long_run", SECTION_EXPERIMENT, {IS_SWITCH, ONE_VALUE, "false", 0, 0, NULL}},
    [KEY_BETA] = {"beta",
                  SECTION_DGP,
                  {IS_NUMBER, A_SEQUENCE, NULL, -LARGEST_SLOPE, LARGEST_SLOPE, NULL}},
    [KEY_BURN_IN] = {"burn_in", SECTION_DGP, {IS_WHOLE, ONE_VALUE, "0", 0, LONGEST_BURN_IN, NULL}},
    [KEY_PARAMETER] = {PARAMETER_PREFIX,
                       SECTION_EXPERIMENT,
                       {IS_NUMBER, A_SET, NULL, -INFINITY, INFINITY, NULL}},
};

const char *key_name(key_id key) {
    return specs[key].name;
}

static key_id find_key(const char *name) {
    key_id key = 0;
    while (key < KEY_PARAMETER && !text_same(name, specs[key].name))
        key++;
    return key < KEY_PARAMETER || text_starts(name, PARAMETER_PREFIX) ? key : KEY_COUNT;
}

/* NULL for an unknown name. */
static const value_syntax *syntax_of(const char *name) {
    option_id id = option_named(name, IN_CONFIGS);
    return id < OPTION_COUNT            ? &option_table[id].syntax
           : find_key(name) < KEY_COUNT ? &specs[find_key(name)].syntax
                                        : NULL;
}

bool key_is_set(const char *name) {
    return syntax_of(name) && syntax_of(name)->shape == A_SET;
}

static bool read_among(key_values *out, arena *memory, key_id key, const section *part,
                       const setting *from, const key_choices *offered, problem *why) {
    bool of_measures = key == KEY_SE || key == KEY_TESTS;
    value_syntax syntax = specs[key].syntax;
    value_list read = {0};
    if (offered && (of_measures || key == KEY_ESTIMATORS))
        syntax.choices = key == KEY_SE ? offered->intervals
                         : of_measures ? offered->tests
                                       : offered->estimators;
    if (!(of_measures && from && text_same(from->value, "none")) &&
        !values_read(&read, memory, &syntax, from ? from->value : NULL, from ? from->column : 1,
                     why))
        return AT_SETTING(why, part, from);
    *out = (key_values){from, read.items, read.count};
    return true;
}

bool key_read(key_values *out, arena *memory, key_id key, const section *part, const setting *from,
              problem *why) {
    return read_among(out, memory, key, part, from, NULL, why);
}

bool keys_read_options(option_grid *grid, arena *memory, const section *part, problem *why) {
    if (!grid_init(grid, memory, IN_CONFIGS, why))
        return false;
    for (const setting *at = part->settings; at && at < part->settings + part->count; at++) {
        option_id id = option_named(at->key, IN_CONFIGS);
        if (id < OPTION_COUNT && !grid_read(grid, memory, id, at->value, at->column, why))
            return AT_SETTING(why, part, at);
    }
    return true;
}

static section_kind home_of_name(const char *name) {
    return find_key(name) < KEY_COUNT ? specs[find_key(name)].home : SECTION_EXPERIMENT;
}

static size_t list_names(section_kind kind, const char **names) {
    size_t count = 0;
    for (key_id key = 0; key < KEY_PARAMETER; key++)
        if (specs[key].home == kind)
            names[count++] = specs[key].name;
    for (option_id id = 0; kind == SECTION_EXPERIMENT && id < OPTION_COUNT; id++)
        if (option_is_in(id, IN_CONFIGS))
            names[count++] = option_table[id].name;
    return count;
}

static bool refuse_key(const section *part, const setting *at, problem *why) {
    static const char *const headings[] = {"[run]", "[experiment NAME]", "[dgp NAME]"};
    if (syntax_of(at->key))
        return BAD_SETTING(why, part, at, "this key belongs in %s",
                           headings[home_of_name(at->key)]);
    const char *names[KEY_COUNT + OPTION_COUNT];
    size_t count = list_names(part->kind, names);
    suggestion near = {.typed = at->key};
    for (size_t i = 0; i < count; i++)
        suggestion_offer(&near, names[i]);
    problem_set(why, EXIT_BAD_INPUT, "%s:%zu: unknown key '%s'", part->path, at->line, at->key);
    suggestion_append(&near, why);
    for (size_t i = 0; !near.nearest && i < count; i++)
        problem_append(why, "%s%s", i ? ", " : "; the keys here are ", names[i]);
    return false;
}

bool keys_read(key_values *values, arena *memory, const section *part, const key_choices *offered,
               problem *why) {
    for (const setting *at = part->settings; at && at < part->settings + part->count; at++)
        if (!syntax_of(at->key) || home_of_name(at->key) != part->kind)
            return refuse_key(part, at, why);
    for (key_id key = 0; key < KEY_PARAMETER; key++)
        if (specs[key].home == part->kind &&
            !read_among(&values[key], memory, key, part, section_setting(part, specs[key].name),
                        offered, why))
            return false;
    return true;
}
