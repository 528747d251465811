#include "study/config/designs.h"

#include "study/config/keys.h"
#include "study/config/neighbours_key.h"
#include "study/simulate/binding.h"

#include <string.h>

size_t design_parameter(const design *dgp, const char *name) {
    size_t found = dgp->parameter_count;
    for (size_t i = 0; i < dgp->parameter_count; i++) {
        if (!strcmp(dgp->parameter_names[i], name))
            return i;
        found = text_same(dgp->parameter_names[i], name) ? i : found;
    }
    return found;
}

/* 3 for x3; 0 for any other kind of name. */
static size_t regressor_number(const char *name) {
    uint64_t number;
    bool numbered = text_starts(name, "x") && name[1] != '0' &&
                    !name[1 + strspn(name + 1, "0123456789")] && text_to_count(name + 1, &number);
    return numbered ? number : 0;
}

static bool check_new_name(const design *dgp, arena *memory, const char *name, problem *why) {
    static const char *const reserved[] = {"i", "t", "N", "T", "u", "y"};
    expression alone;
    if (!expression_parse(&alone, memory, name, 1, why) || alone.count != 1 ||
        alone.nodes->kind != NODE_NAME || strcmp(alone.nodes->name, name) != 0)
        return BAD_INPUT(why, "a name is a letter followed by letters, digits or _");
    bool taken = regressor_number(name) > 0;
    for (size_t i = 0; i < COUNT_OF(reserved); i++)
        taken |= !strcmp(name, reserved[i]);
    for (size_t i = 0; i < dgp->parameter_count; i++)
        taken |= !strcmp(name, dgp->parameter_names[i]);
    for (size_t i = 0; i < dgp->variable_count; i++)
        taken |= !strcmp(name, dgp->variables[i].name);
    return !taken || BAD_INPUT(why, "the name '%s' is taken", name);
}

static bool add_parameter(design *dgp, arena *memory, const section *part, const setting *at,
                          problem *why) {
    const char *name = at->key + strlen(PARAMETER_PREFIX);
    key_values given;
    if (!check_new_name(dgp, memory, name, why))
        return AT_SETTING(why, part, at);
    if (!key_read(&given, memory, KEY_PARAMETER, part, at, why))
        return false;
    if (given.count != 1)
        return BAD_SETTING(why, part, at, "takes one value here; list several in an [experiment]");
    if (dgp->parameter_count == MOST_PARAMETERS)
        return BAD_SETTING(why, part, at, "a design has at most %d parameters", MOST_PARAMETERS);
    dgp->parameter_names[dgp->parameter_count] = name;
    dgp->parameters[dgp->parameter_count++] = given.items->number;
    return true;
}

static bool name_variable(const design *dgp, arena *memory, const char *key,
                          design_variable *variable, problem *why) {
    static const char *const prefixes[] = {[SCOPE_CONSTANT] = "panel.",
                                           [SCOPE_UNIT] = "unit.",
                                           [SCOPE_TIME] = "time.",
                                           [SCOPE_OBSERVATION] = "obs."};
    for (scope varies = SCOPE_CONSTANT; varies <= SCOPE_OBSERVATION; varies++)
        if (text_starts(key, prefixes[varies])) {
            variable->varies = varies;
            variable->name = key + strlen(prefixes[varies]);
            return check_new_name(dgp, memory, variable->name, why);
        }
    variable->varies = SCOPE_OBSERVATION;
    variable->regressor = regressor_number(key);
    variable->name = variable->regressor ? text_format(memory, "x%zu", variable->regressor) : "u";
    if (variable->regressor > dgp->regressors)
        return BAD_INPUT(why, "beta lists only %zu slope%s", dgp->regressors,
                         plural(dgp->regressors));
    if (!variable->regressor && !text_same(key, "u"))
        return BAD_INPUT(
            why, "unknown key; a design has beta, burn_in, param.NAME, panel.NAME, time.NAME, "
                 "unit.NAME, obs.NAME, x1, x2, ..., u (y is x'beta + u), observed, neighbours and "
                 "factors");
    return variable->name || NO_MEMORY(why);
}

static bool add_variable(design *dgp, arena *memory, const section *part, const setting *at,
                         problem *why) {
    design_variable variable = {.line = at->line};
    size_t factors = 0;
    if (!name_variable(dgp, memory, at->key, &variable, why) ||
        !expression_parse(&variable.formula, memory, at->value, at->column, why))
        return AT_SETTING(why, part, at);
    for (size_t i = 0; i < dgp->variable_count; i++)
        factors += dgp->variables[i].varies == SCOPE_TIME;
    if (dgp->variable_count == MOST_DESIGN_VARIABLES ||
        (variable.varies == SCOPE_TIME && factors == MOST_FACTORS))
        return BAD_SETTING(why, part, at, "a design has at most %d variables, %d of them time.",
                           MOST_DESIGN_VARIABLES, MOST_FACTORS);
    dgp->variables[dgp->variable_count++] = variable;
    return true;
}

static bool is_formula(const char *item) {
    double number;
    return *item && !strchr("\"'", *item) && !text_to_number(item, &number);
}

/* Leaves a plain list of numbers alone. */
static bool read_beta_formulas(design *dgp, arena *memory, const setting *at, problem *why) {
    size_t count, formulas = 0;
    char **items = text_split(memory, at->value, &count);
    if (!items)
        return NO_MEMORY(why);
    count -= count > 1 && !*items[count - 1];
    for (size_t j = 0; j < count; j++)
        formulas += is_formula(items[j]);
    if (!formulas)
        return true;
    dgp->regressors = count;
    dgp->beta_line = at->line;
    dgp->beta_formulas = ARENA_NEW(memory, expression, count);
    if (!dgp->beta_formulas)
        return NO_MEMORY(why);
    for (size_t j = 0; j < count; j++) {
        size_t offset = (size_t)(items[j] - items[0]);
        if (j && text_is_digit(*items[j]) && at->value[offset - 1] == ',' && offset > 1 &&
            text_is_digit(at->value[offset - 2]))
            return BAD_INPUT(why,
                             "a comma in '%.80s' is ambiguous; write numbers like 0.5, and put a "
                             "space after a list's commas",
                             at->value);
        if (!expression_parse(&dgp->beta_formulas[j], memory, items[j], at->column + offset, why))
            return false;
    }
    return true;
}

static bool read_beta(design *dgp, arena *memory, const section *part, problem *why) {
    const setting *at = section_setting(part, key_name(KEY_BETA));
    key_values numbers = {0};
    if (at && !read_beta_formulas(dgp, memory, at, why))
        return AT_SETTING(why, part, at);
    if (!dgp->beta_formulas && !key_read(&numbers, memory, KEY_BETA, part, at, why))
        return false;
    dgp->regressors += numbers.count;
    if (!dgp->regressors || dgp->regressors > SCCE_MAX_REGRESSORS)
        return BAD_SETTING(why, part, at, "[dgp %s] needs beta, a list of 1 to %d slopes",
                           part->name, SCCE_MAX_REGRESSORS);
    for (size_t j = 0; j < numbers.count; j++)
        dgp->beta[j] = numbers.items[j].number;
    return true;
}

static bool read_factors(design *dgp, arena *memory, const setting *at, problem *why) {
    static const value_syntax syntax = {.type = IS_TEXT, .shape = A_SET};
    value_list typed;
    if (!values_read(&typed, memory, &syntax, at->value, at->column, why))
        return false;
    for (size_t v = 0; v < dgp->variable_count; v++)
        dgp->is_no_factor[v] = dgp->variables[v].varies == SCOPE_TIME;
    for (size_t k = 0, v; k < typed.count; k++) {
        if (!design_find_variable(dgp, typed.items[k].words, &v, why))
            return false;
        if (dgp->variables[v].varies != SCOPE_TIME)
            return BAD_INPUT(why, "%s is not a time. variable", dgp->variables[v].name);
        dgp->is_no_factor[v] = false;
    }
    return true;
}

static bool is_neighbours_key(const char *key) {
    return text_same(key, "neighbours") || text_same(key, "neighbors");
}

bool design_key_has_formula(const char *key) {
    return !text_same(key, key_name(KEY_BURN_IN)) && !text_same(key, "factors") &&
           !is_neighbours_key(key) && !text_starts(key, PARAMETER_PREFIX);
}

/* u and `observed` are evaluated last, wherever they are written. */
static bool add_setting(design *dgp, arena *memory, const section *part, const setting *at,
                        problem *why) {
    if (text_starts(at->key, PARAMETER_PREFIX))
        return add_parameter(dgp, memory, part, at, why);
    if (is_neighbours_key(at->key) && dgp->neighbours)
        return BAD_SETTING(why, part, at, "duplicate key; it is already on line %zu",
                           dgp->neighbours->line);
    if (is_neighbours_key(at->key))
        return neighbours_key_read(&dgp->neighbours, memory, at, why) || AT_SETTING(why, part, at);
    bool is_read_apart = !design_key_has_formula(at->key) ||
                         text_same(at->key, key_name(KEY_BETA)) || text_same(at->key, "u") ||
                         text_same(at->key, MASK_NAME);
    return is_read_apart || add_variable(dgp, memory, part, at, why);
}

static bool add_outcome_and_mask(design *dgp, arena *memory, const section *part, problem *why) {
    const setting *error = section_setting(part, "u"), *at = section_setting(part, MASK_NAME);
    if (!error)
        return BAD_SETTING(why, part, NULL, "[dgp %s] needs u, the error in y = x'beta + u",
                           part->name);
    if (!add_variable(dgp, memory, part, error, why))
        return false;
    design_variable *mask = &dgp->variables[design_mask(dgp)];
    dgp->variables[dgp->variable_count] =
        (design_variable){.name = "y", .varies = SCOPE_OBSERVATION};
    *mask = (design_variable){
        .name = MASK_NAME, .varies = SCOPE_OBSERVATION, .line = at ? at->line : 0};
    return !at || expression_parse(&mask->formula, memory, at->value, at->column, why) ||
           AT_SETTING(why, part, at);
}

bool design_read(design *dgp, arena *memory, const section *part, design_data data, problem *why) {
    *dgp = (design){.name = part->name,
                    .parameter_names = ARENA_NEW(memory, const char *, MOST_PARAMETERS),
                    .variables = ARENA_NEW(memory, design_variable, part->count + 2),
                    .data = data};
    if (memory->failed)
        return NO_MEMORY(why);
    key_values burn_in;
    if (!read_beta(dgp, memory, part, why) ||
        !key_read(&burn_in, memory, KEY_BURN_IN, part, section_setting(part, key_name(KEY_BURN_IN)),
                  why))
        return false;
    dgp->burn_in = burn_in.items->whole;
    for (const setting *at = part->settings; at < part->settings + part->count; at++)
        if (!add_setting(dgp, memory, part, at, why))
            return false;
    for (size_t j = 1; j <= dgp->regressors; j++) {
        const char *name = text_format(memory, "x%zu", j);
        if (name && !section_setting(part, name))
            return BAD_SETTING(why, part, section_setting(part, "beta"),
                               "lists %zu slopes, but %s is not defined", dgp->regressors, name);
    }
    size_t line = part->line;
    const setting *factors = section_setting(part, "factors");
    return add_outcome_and_mask(dgp, memory, part, why) &&
           (design_bind(dgp, &line, why) || LOCATED(why, "%s:%zu: ", part->path, line)) &&
           (!factors || read_factors(dgp, memory, factors, why) || AT_SETTING(why, part, factors));
}
