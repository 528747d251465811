#include "fit/sample/variable.h"

#include "fit/doubts/habits.h"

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

/* Gives `tests` the comparison of each name that is compared with a text, and puts 0 for the text.
 */
static bool find_tests(expression *formula, arena *memory, const char *times, text_test **tests,
                       problem *why) {
    for (const node *at = formula->nodes; at < formula->nodes + formula->count; at++)
        for (size_t k = 0; at->kind == NODE_OPERATION && at->op >= OP_LESS && k < 2; k++) {
            const node *name = &formula->nodes[at->operands[k]];
            node *other = &formula->nodes[at->operands[!k]];
            if (name->kind != NODE_NAME)
                continue;
            if (other->factor) {
                tests[at->operands[k]] = factor_test(memory);
                continue;
            }
            bool unquoted = other->kind == NODE_NUMBER && times && text_same(name->name, times);
            if (other->kind != NODE_TEXT && !unquoted)
                continue;
            text_test *test = tests[at->operands[k]] = ARENA_NEW(memory, text_test, 1);
            const char *words =
                unquoted ? text_format(memory, "%.17g", other->number) : other->name;
            if (memory->failed)
                return NO_MEMORY(why);
            *test = (text_test){.words = words, .orders = at->op < OP_EQUAL, .unquoted = unquoted};
            *other = (node){.kind = NODE_NUMBER};
        }
    return !memory->failed || NO_MEMORY(why);
}

static bool bind_constant(node *name, const data_table *data) {
    static const char *const names[] = {"false", "true", "pi", NULL};
    int which = data_has(data, name->name) ? -1 : text_choice(name->name, names);
    if (which >= 0)
        *name = (node){.kind = NODE_NUMBER, .number = which == 2 ? M_PI : which};
    return which >= 0;
}

static bool bind_names(variable *bound, arena *memory, data_table *data, const char *times,
                       problem *why) {
    bound->inputs = ARENA_NEW(memory, variable_input, bound->formula.count);
    bound->values = ARENA_NEW(memory, double, bound->formula.count);
    text_test **tests = ARENA_NEW(memory, text_test *, bound->formula.count);
    if (memory->failed)
        return NO_MEMORY(why);
    if (!find_tests(&bound->formula, memory, times, tests, why))
        return false;
    for (node *at = bound->formula.nodes; at < bound->formula.nodes + bound->formula.count; at++) {
        text_test *test = tests[at - bound->formula.nodes];
        bound->has_branches |= at->kind == NODE_OPERATION && at->op == OP_WHEN;
        if (at->kind == NODE_TEXT)
            return BAD_INPUT(why,
                             "\"%.80s\" is a text, which can only be compared with a column; a "
                             "column's name goes in backticks",
                             at->name);
        if (at->kind != NODE_NAME || (!test && bind_constant(at, data)))
            continue;
        const data_column *column =
            data_select(data, at->name, test ? COLUMN_TEXT : COLUMN_NUMBERS, why);
        if (!column)
            return false;
        at->slot = bound->input_count;
        bound->inputs[bound->input_count++] =
            (variable_input){column, (int)at->lag - (int)at->lead, test};
        if (bound->formula.count == 1 && !at->lag && !at->lead)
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

static bool bind_source(variable *bound, arena *memory, data_table *data, const char *source,
                        const char *times, problem *why) {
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
    return bind_names(bound, memory, data, times, why);
}

bool variable_bind(variable *bound, arena *memory, data_table *data, const char *source,
                   const char *times, problem *why) {
    if (bind_source(bound, memory, data, source, times, why))
        return true;
    const char *advice = times || memory->failed || strstr(why->message, "in backticks")
                             ? NULL
                             : habits_explain(data, source);
    if (advice) {
        problem_set(why, EXIT_BAD_INPUT, "'%.200s' is not a column of %s, nor a formula: %s",
                    source, data->path, advice);
        data->unknown_name = NULL;
    }
    return false;
}

bool variable_prepare(const variable *bound, const data_selection *wanted, arena *memory,
                      remarks *said, problem *why) {
    for (const variable_input *at = bound->inputs; at < bound->inputs + bound->input_count; at++)
        if (at->test && !at->test->is_factor &&
            !text_test_prepare(at->test, at->column, wanted, memory, said, why))
            return false;
    return true;
}

time_reach variables_reach(const variable *variables, size_t count) {
    time_reach found = {0, 0};
    for (const variable *each = variables; each < variables + count; each++)
        for (const node *at = each->formula.nodes; at < each->formula.nodes + each->formula.count;
             at++)
            found = (time_reach){larger(found.lag, at->lag), larger(found.lead, at->lead)};
    return found;
}

static bool is_alike(const node *a, const node *b) {
    return a->kind == b->kind && a->op == b->op && a->scalar == b->scalar &&
           a->number == b->number && a->operands[0] == b->operands[0] &&
           a->operands[1] == b->operands[1] && !a->factor == !b->factor;
}

bool variable_is_same(const variable *a, const variable *b) {
    if (a->formula.count != b->formula.count)
        return false;
    for (size_t i = 0; i < a->formula.count; i++)
        if (!is_alike(&a->formula.nodes[i], &b->formula.nodes[i]))
            return false;
    for (size_t i = 0; i < a->input_count; i++)
        if (a->inputs[i].column != b->inputs[i].column ||
            (a->inputs[i].test &&
             strcmp(a->inputs[i].test->words, b->inputs[i].test->words) != 0) ||
            a->inputs[i].lag != b->inputs[i].lag)
            return false;
    return true;
}

double variable_verdict(const variable *condition) {
    double results[MOST_NODES], last = NAN;
    for (size_t i = 0; i < condition->formula.count; i++) {
        const node *at = &condition->formula.nodes[i];
        if (at->kind == NODE_OPERATION) {
            double a = results[at->operands[0]], b = results[at->operands[at->operand_count - 1]];
            last = at->op == OP_AND && (a == 0 || b == 0)            ? 0
                   : at->op == OP_OR && (fabs(a) > 0 || fabs(b) > 0) ? 1
                                                                     : node_apply(at, a, b);
        } else
            last = at->kind == NODE_NUMBER ? at->number : condition->values[at->slot];
        results[i] = last;
    }
    return last;
}
