#include "fit/sample/variable.h"

#include <math.h>
#include <string.h>

/* The length of the longest known name that makes up the list's first item; 0 if none does. */
static size_t known_length(const char *list, const char *const *known, size_t count) {
    size_t longest = 0;
    for (size_t i = 0; i < count; i++) {
        size_t length = strlen(known[i]);
        if (length <= longest || length > strlen(list) || !text_starts(list, known[i]))
            continue;
        char next = list[length + strspn(list + length, " ")];
        longest = !next || next == ',' ? length : longest;
    }
    return longest;
}

const char **variable_split(arena *memory, const char *list, const char *const *known,
                            size_t known_count, size_t *count) {
    const char **items = ARENA_NEW(memory, const char *, strlen(list) + 1);
    *count = 0;
    for (const char *rest = list; !memory->failed; rest++) {
        rest += strspn(rest, " ");
        size_t length = known_length(rest, known, known_count), parts;
        if (!length) {
            arena scratch = {0};
            char **split = text_split(&scratch, rest, &parts);
            length = split ? strlen(split[0]) : 0;
            memory->failed |= scratch.failed;
            arena_free(&scratch);
        }
        items[(*count)++] = arena_copy(memory, rest, length);
        rest += length + strspn(rest + length, " ");
        if (*rest != ',')
            break;
    }
    return memory->failed ? NULL : items;
}

static bool bind_names(variable *bound, arena *memory, data_table *data, problem *why) {
    bound->inputs = ARENA_NEW(memory, variable_input, bound->formula.count);
    bound->values = ARENA_NEW(memory, double, bound->formula.count);
    if (memory->failed)
        return NO_MEMORY(why);
    for (node *at = bound->formula.nodes; at < bound->formula.nodes + bound->formula.count; at++) {
        bound->has_branches |= at->kind == NODE_OPERATION && at->op == OP_WHEN;
        if (at->kind != NODE_NAME)
            continue;
        if (text_same(at->name, "pi") && !data_has(data, at->name)) {
            *at = (node){.kind = NODE_NUMBER, .number = M_PI};
            continue;
        }
        const data_column *column = data_select(data, at->name, COLUMN_NUMBERS, why);
        if (!column)
            return false;
        at->slot = bound->input_count;
        bound->inputs[bound->input_count++] = (variable_input){column, at->lag};
        if (bound->formula.count == 1 && !at->lag)
            bound->name = arena_string(memory, column->name);
    }
    return bound->name || NO_MEMORY(why);
}

/* Says what is wrong with a source that is neither a column nor a formula. */
static bool explain_syntax(const data_table *data, const char *source, problem *why) {
    problem_prefix(why, "'%.200s' is not a column of %s, nor a formula: ", source, data->path);
    suggestion near = {.typed = source};
    for (size_t i = 0; i < data->name_count; i++) {
        const char *name = data->names[i];
        suggestion_offer(&near, name);
        if (strpbrk(name, " %$#&()[]:'") && strstr(source, name) && !strchr(source, '`')) {
            problem_append(why, "; in a formula, write `%.80s` in backticks", name);
            return false;
        }
    }
    suggestion_append(&near, why);
    return false;
}

bool variable_bind(variable *bound, arena *memory, data_table *data, const char *source,
                   problem *why) {
    *bound = (variable){.name = arena_string(memory, source)};
    size_t length = strlen(source);
    bool quoted = length > 2 && *source == '"' && strchr(source + 1, '"') == source + length - 1;
    if (data_has(data, source) || quoted) {
        bound->formula = (expression){ARENA_NEW(memory, node, 1), 1};
        const char *name =
            data_has(data, source) ? source : arena_copy(memory, source + 1, length - 2);
        if (memory->failed)
            return NO_MEMORY(why);
        *bound->formula.nodes = (node){.kind = NODE_NAME, .name = name};
    } else if (!expression_parse_columns(&bound->formula, memory, source,
                                         (column_names){data->names, data->name_count}, why))
        return explain_syntax(data, source, why);
    else if (!expression_refuse_draws(&bound->formula, why))
        return LOCATED(why, "'%.200s': ", source);
    return bind_names(bound, memory, data, why);
}

static bool is_alike(const node *a, const node *b) {
    return a->kind == b->kind && a->op == b->op && a->number == b->number &&
           a->operands[0] == b->operands[0] && a->operands[1] == b->operands[1];
}

bool variable_is_shifted(const variable *a, const variable *b, long *periods) {
    if (a->formula.count != b->formula.count)
        return false;
    for (size_t i = 0; i < a->formula.count; i++)
        if (!is_alike(&a->formula.nodes[i], &b->formula.nodes[i]))
            return false;
    *periods = a->input_count ? (long)a->inputs->lag - (long)b->inputs->lag : 0;
    for (size_t i = 0; i < a->input_count; i++)
        if (a->inputs[i].column != b->inputs[i].column ||
            (long)a->inputs[i].lag - (long)b->inputs[i].lag != *periods)
            return false;
    return true;
}

bool variable_uses_past_of(const variable *a, const variable *b) {
    size_t found = 0;
    for (size_t i = 0; i < b->input_count; i++)
        for (size_t k = 0; k < a->input_count && found == i; k++)
            found += a->inputs[k].column == b->inputs[i].column && a->inputs[k].lag;
    return found && found == b->input_count;
}

/* The first operation on the way to the result that made finite numbers into another kind. */
static const node *find_cause(const expression *formula, const double *results) {
    for (const node *at = &formula->nodes[formula->count - 1];;) {
        size_t k = 0;
        while (k < at->operand_count && isfinite(results[at->operands[k]]))
            k++;
        if (k == at->operand_count)
            return at;
        at = &formula->nodes[at->operands[k]];
    }
}

size_t variable_explain(const variable *bound, problem *why) {
    double results[MOST_NODES];
    double value = expression_values(&bound->formula, bound->values, results);
    const node *at = find_cause(&bound->formula, results);
    double first = results[at->operands[0]], own = results[at - bound->formula.nodes];
    if (isfinite(value) || at->kind != NODE_OPERATION)
        problem_set(why, EXIT_BAD_INPUT, "%.200s is %g, beyond the limit of %g; rescale it",
                    bound->name, value, LARGEST_VARIABLE);
    else if (at->op == OP_LOG)
        problem_set(why, EXIT_BAD_INPUT, "%.200s takes the log of %.10g, which is not positive",
                    bound->name, first);
    else if (at->op == OP_SQRT || (at->op == OP_POWER && isnan(own)))
        problem_set(why, EXIT_BAD_INPUT, "%.200s takes a root of %.10g, which is negative",
                    bound->name, first);
    else if (at->op == OP_DIVIDE && results[at->operands[1]] == 0)
        problem_set(why, EXIT_BAD_INPUT, "%.200s divides by zero", bound->name);
    else
        problem_set(why, EXIT_BAD_INPUT, "%.200s overflows in '%s'", bound->name, at->name);
    while (at > bound->formula.nodes && at->kind != NODE_NAME)
        at--;
    return at->lag;
}
