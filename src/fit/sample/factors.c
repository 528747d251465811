#include "fit/sample/factors.h"

#include <math.h>
#include <string.h>

/* Marks the nodes that the whole formula is a multiple of. */
static void mark_multiplied(const expression *formula, bool *is_multiplied) {
    memset(is_multiplied, 0, formula->count);
    is_multiplied[formula->count - 1] = true;
    for (size_t i = formula->count; i-- > 0;) {
        const node *at = &formula->nodes[i];
        if (!is_multiplied[i] || at->kind != NODE_OPERATION)
            continue;
        is_multiplied[at->operands[0]] =
            at->op == OP_MULTIPLY || at->op == OP_DIVIDE || at->op == OP_NEGATE;
        if (at->op == OP_MULTIPLY)
            is_multiplied[at->operands[1]] = true;
    }
}

static data_column *own_column(data_table *data, const data_column *wanted) {
    size_t i = 0;
    while (data->columns[i] != wanted)
        i++;
    return data->columns[i];
}

bool factors_admit(const variable *bound, data_table *data, bool allowed, problem *why) {
    bool is_multiplied[MOST_NODES];
    mark_multiplied(&bound->formula, is_multiplied);
    for (size_t i = 0; i < bound->formula.count; i++) {
        const node *at = &bound->formula.nodes[i];
        if (at->factor && (!allowed || !is_multiplied[i + 1]))
            return BAD_INPUT(why, "'%.200s': %s; a single dummy is written like (year == 2008)",
                             bound->name,
                             allowed ? "a factor's dummies can be lagged or multiplied, and no more"
                                     : "a factor gives several dummies, which have no place here");
        if (at->kind != NODE_NAME || bound->inputs[at->slot].test)
            continue;
        data_column *column = own_column(data, bound->inputs[at->slot].column);
        *(allowed && is_multiplied[i] ? &column->takes_text : &column->needs_numbers) = true;
    }
    return true;
}

static factor_call call_of_name(const variable *bound, const node *name) {
    factor_call made = {.operand = bound->inputs[name->slot].column->name,
                        .end = strlen(bound->name)};
    if (!name->column)
        return made;
    const char *at = bound->name;
    for (size_t column = 1; column < name->column; column++)
        text_next(&at);
    made.start = (size_t)(at - bound->name);
    made.end = smaller(made.end, made.start + strlen(name->name) + (*at == '`' ? 2 : 0));
    return made;
}

/* Puts `name == level` for the name at node i. */
static bool make_factor(variable *bound, size_t i, arena *memory) {
    const expression old = bound->formula;
    node *nodes = ARENA_NEW(memory, node, old.count + 2);
    factor_call *made = ARENA_NEW(memory, factor_call, 1);
    bound->inputs[old.nodes[i].slot].test = factor_test(memory);
    if (memory->failed)
        return false;
    *made = call_of_name(bound, &old.nodes[i]);
    for (size_t k = 0; k < old.count; k++) {
        node *at = &nodes[k > i ? k + 2 : k];
        *at = old.nodes[k];
        for (size_t side = 0; side < at->operand_count; side++)
            at->operands[side] += at->operands[side] >= i ? 2 : 0;
    }
    nodes[i + 1] = (node){.kind = NODE_NUMBER, .factor = made};
    nodes[i + 2] = (node){.kind = NODE_OPERATION,
                          .op = OP_EQUAL,
                          .name = "factor",
                          .operand_count = 2,
                          .operands = {i, i + 1}};
    bound->formula = (expression){nodes, old.count + 2};
    return true;
}

static bool number_levels(const variable_input *input, table_rows *work, problem *why) {
    key_index levels;
    if (!rows_levels(work, input->column, &levels, why))
        return false;
    double *signs = input->test->signs =
        ARENA_NEW(&work->memory, double, input->column->label_count);
    for (size_t code = 0; signs && code < input->column->label_count; code++)
        signs[code] = levels.of_code[code] == NOT_FOUND ? NAN : (double)levels.of_code[code];
    input->test->levels = levels.labels;
    return signs || NO_MEMORY(why);
}

bool factors_prepare(variable *bound, table_rows *work, problem *why) {
    for (size_t i = 0, count = 0; i < bound->formula.count; i++) {
        const node *at = &bound->formula.nodes[i];
        const variable_input *input = at->kind == NODE_NAME ? &bound->inputs[at->slot] : NULL;
        count += at->factor != NULL;
        if (count > MOST_CROSSED || bound->formula.count > MOST_NODES)
            return BAD_INPUT(why, "'%.200s' is too long: a product has at most %d factors",
                             bound->name, MOST_CROSSED);
        if (!input)
            continue;
        if (!input->test && input->column->kind == COLUMN_TEXT &&
            !make_factor(bound, i, &work->memory))
            return NO_MEMORY(why);
        if (input->test && input->test->is_factor && !number_levels(input, work, why))
            return false;
    }
    return true;
}

size_t factors_list(const variable *bound, size_t *nodes) {
    size_t count = 0;
    for (size_t i = 0; i < bound->formula.count; i++)
        if (bound->formula.nodes[i].factor)
            nodes[count++] = i;
    return count;
}

const char *factor_level_name(const variable *bound, size_t level_node, double level,
                              arena *memory) {
    const variable_input *input = factor_column(bound, level_node);
    if (input)
        return arena_string(memory, input->test->levels[(size_t)level]);
    text digits = {0};
    text_exact(&digits, level);
    const char *kept = digits.failed ? NULL : arena_string(memory, text_string(&digits));
    text_free(&digits);
    return kept;
}

const char *factors_dummy_name(const variable *bound, const double *levels, arena *memory) {
    size_t nodes[MOST_CROSSED], count = factors_list(bound, nodes), done = 0;
    const char *source = bound->name;
    text name = {0};
    for (size_t k = 0; k < count; k++) {
        const factor_call *call = bound->formula.nodes[nodes[k]].factor;
        const char *level = factor_level_name(bound, nodes[k], levels[k], memory);
        bool stands_apart = (!call->start || source[call->start - 1] == '(') &&
                            (!source[call->end] || strchr("),", source[call->end]));
        text_add(&name, source + done, call->start - done);
        text_print(&name, stands_apart ? "%s=%s" : "(%s=%s)", call->operand, level ? level : "");
        name.failed |= !level;
        done = call->end;
    }
    text_put(&name, source + done);
    const char *kept = name.failed ? NULL : arena_string(memory, text_string(&name));
    text_free(&name);
    return kept;
}
