#include "estimate/record/model.h"

#include "base/hash_map.h"
#include "options/default_rules.h"

static const char *list_in_use(const option_grid *grid, option_set taken, option_id id) {
    const value_list *list = &grid->lists[id];
    return list->count && taken & OPTION_BIT(id) ? list->items->words : NULL;
}

role_lists model_role_lists(const option_grid *grid, option_set taken) {
    return (role_lists){.averaged = list_in_use(grid, taken, OPTION_AVERAGES_OF),
                        .curved = list_in_use(grid, taken, OPTION_SIEVE),
                        .common = list_in_use(grid, taken, OPTION_COMMON),
                        .has_lags = grid->lists[OPTION_AVERAGE_LAGS].given};
}

typedef struct {
    const char *kind; /* of its names, in messages */
    const char *const *names;
    size_t count;
} name_choice;

static size_t find_name(const name_choice *offered, const char *typed) {
    for (int exact = 1; exact >= 0; exact--)
        for (size_t i = 0; i < offered->count; i++)
            if (exact ? !strcmp(typed, offered->names[i]) : text_same(typed, offered->names[i]))
                return i;
    return NOT_FOUND;
}

static bool choose_name(const panel_model *shape, const name_choice *offered, const char *typed,
                        uint32_t *chosen, problem *why) {
    size_t found = find_name(offered, typed);
    if (found != NOT_FOUND && *chosen >> found & 1)
        return BAD_INPUT(why, "%.80s is listed twice", typed);
    if (found != NOT_FOUND) {
        *chosen |= UINT32_C(1) << found;
        return true;
    }
    problem_set(why, EXIT_BAD_INPUT, "'%.80s' is not among the %s of %.80s:", typed, offered->kind,
                shape->name);
    for (size_t i = 0; i < offered->count; i++)
        problem_append(why, "%s %.30s", i ? "," : "", offered->names[i]);
    problem_append(why, "%s", offered->count ? "" : " it has none");
    return false;
}

static bool read_names(const panel_model *shape, const name_choice *offered, const char *list,
                       uint32_t *chosen, problem *why) {
    static const value_syntax syntax = {.type = IS_TEXT, .shape = A_SEQUENCE};
    arena memory = {0};
    value_list typed;
    bool read = values_read(&typed, &memory, &syntax, list, 1, why);
    *chosen = 0;
    for (size_t i = 0; read && i < typed.count; i++)
        read = choose_name(shape, offered, typed.items[i].words, chosen, why);
    arena_free(&memory);
    return read;
}

bool model_read_roles(const panel_model *shape, const option_values *options, model_roles *out,
                      option_id *culprit, problem *why) {
    const name_choice variables = {"variables", shape->names,
                                   shape->size.variables + shape->size.outside};
    const name_choice factors = {"time. variables", shape->factor_names, shape->size.factors};
    uint32_t all = (uint32_t)((UINT64_C(1) << variables.count) - 1);
    uint32_t averaged = all & ~dynamics_lagged(&shape->lags);
    *out = (model_roles){0};
    if (options->of[ *culprit = OPTION_PROXY] && !factors.count)
        return BAD_INPUT(why, "[dgp %s] has no time. variables", shape->name);
    if (option_used(options, *culprit = OPTION_AVERAGES_OF) &&
        !read_names(shape, &variables, options->words[*culprit], &averaged, why))
        return false;
    out->unaveraged = all & ~averaged;
    return !option_used(options, *culprit = OPTION_COMMON) ||
           read_names(shape, &factors, options->words[*culprit], &out->common, why);
}

const char *model_list_names(arena *memory, const char *const *names, size_t count,
                             uint32_t chosen) {
    text words = {0};
    for (size_t i = 0; i < count; i++)
        if (chosen >> i & 1)
            text_list(&words, names[i]);
    const char *kept = arena_string(memory, text_string(&words));
    memory->failed |= words.failed;
    text_free(&words);
    return kept ? kept : "";
}

static void settle_lags(const panel_model *shape, option_values *options) {
    const option_id id = OPTION_AVERAGE_LAGS;
    if (option_used(options, id))
        option_settle(options, id, options->of[id], options->words[id]);
    else if (dynamics_lags_outcome(&shape->lags))
        option_settle(options, id, (double)default_lags(shape->size.periods), DEFAULT_LAG_RULE);
    else
        option_settle(options, id, 0, "0");
}

static void settle_window(const panel_model *shape, option_values *options) {
    const option_id id = OPTION_BIAS_WINDOW;
    if (option_used(options, id))
        option_settle(options, id, options->of[id], options->words[id]);
    else if (options->of[OPTION_BIAS_CORRECTION] && dynamics_lags_outcome(&shape->lags))
        option_settle(options, id, (double)default_window(shape->size.periods),
                      DEFAULT_WINDOW_RULE);
}

void model_settle(const panel_model *shape, model_roles roles, option_set taken,
                  option_values *options, arena *memory) {
    const panel_size *size = &shape->size;
    if (option_used(options, OPTION_SIEVE))
        options->of[OPTION_SIEVE] = roles.linear_only;
    if (option_used(options, OPTION_COMMON))
        option_settle(options, OPTION_COMMON, roles.common,
                      model_list_names(memory, shape->factor_names, size->factors, roles.common));
    settle_window(shape, options);
    if (!(taken & AVERAGE_OPTIONS & ~options->idle))
        return;
    option_settle(
        options, OPTION_AVERAGES_OF, roles.unaveraged,
        model_list_names(memory, shape->names, size->variables + size->outside, ~roles.unaveraged));
    options->changed |= size->outside ? OPTION_BIT(OPTION_AVERAGES_OF) : 0;
    settle_lags(shape, options);
}

option_set model_options_lacked(const option_grid *grid, option_set taken) {
    option_set lacked = 0;
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        const value_list *list = &grid->lists[id];
        for (size_t i = 0; list->given && i < list->count; i++)
            if (option_table[id].syntax.type != IS_SWITCH || list->items[i].whole)
                lacked |= OPTION_BIT(id);
    }
    return lacked & PANEL_OPTIONS & ~taken;
}

model_extras model_extras_of(const option_values *options) {
    return (model_extras){
        .averaged = options->changed & AVERAGE_OPTIONS ? options->words[OPTION_AVERAGES_OF] : NULL,
        .common = options->words[OPTION_COMMON],
        .lag_rule = options->words[OPTION_AVERAGE_LAGS],
        .lags = option_whole(options, OPTION_AVERAGE_LAGS),
        .trend = options->of[OPTION_TREND] != 0,
        .jackknife = options->of[OPTION_JACKKNIFE] != 0};
}
