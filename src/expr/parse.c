/* Precedence climbing from text to nodes. */
#include "expr/functions.h"

#include <stdlib.h>
#include <string.h>

typedef enum {
    BINDS_OR,
    BINDS_AND,
    BINDS_COMPARISON,
    BINDS_SUM,
    BINDS_PRODUCT,
    BINDS_POWER
} binding;

typedef struct {
    const char *spelling, *name;
    operation op;
    binding strength;
} infix;

static const infix infixes[] = {
    {"or", "or", OP_OR, BINDS_OR},
    {"and", "and", OP_AND, BINDS_AND},
    {"<=", "<=", OP_LESS_EQUAL, BINDS_COMPARISON},
    {">=", ">=", OP_GREATER_EQUAL, BINDS_COMPARISON},
    {"==", "==", OP_EQUAL, BINDS_COMPARISON},
    {"!=", "!=", OP_NOT_EQUAL, BINDS_COMPARISON},
    {"<", "<", OP_LESS, BINDS_COMPARISON},
    {">", ">", OP_GREATER, BINDS_COMPARISON},
    {"+", "+", OP_ADD, BINDS_SUM},
    {"-", "-", OP_SUBTRACT, BINDS_SUM},
    {"**", "^", OP_POWER, BINDS_POWER},
    {"^", "^", OP_POWER, BINDS_POWER},
    {"*", "*", OP_MULTIPLY, BINDS_PRODUCT},
    {"/", "/", OP_DIVIDE, BINDS_PRODUCT},
};

/* Moves past a token and the spaces after it. */
static void advance(parser *state, size_t bytes) {
    for (const char *end = state->at + bytes; state->at < end || text_is_space(*state->at);) {
        text_next(&state->at);
        state->column++;
    }
}

static bool accept(parser *state, char mark) {
    if (*state->at != mark)
        return false;
    advance(state, 1);
    return true;
}

static bool unexpected(parser *state, const char *wanted) {
    const char *end = state->at;
    if (!*end)
        return REFUSE(state, state->column, "the formula ends where %s should be", wanted);
    static const char marks[] = "&|!=~%";
    static const char *const words[] = {"and", "or", "not", "==", "!=", "in"};
    const char *mark = strchr(marks, *end), *word = mark ? words[mark - marks] : NULL;
    if ((*end == '~' && end[1] != '=') || (*end == '%' && !text_starts(end, "%in%")))
        word = NULL;
    text_next(&end);
    problem_set(state->why, EXIT_BAD_INPUT, "column %zu: found '%.*s' where %s should be",
                state->column, (int)(end - state->at), state->at, wanted);
    if (word)
        problem_append(state->why, "; in a condition, write '%s'", word);
    return false;
}

static bool starts_name(char c) {
    return c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (unsigned char)c >= 0x80;
}

static size_t name_length(const char *at) {
    size_t length = 0;
    while (starts_name(at[length]) || text_is_digit(at[length]) || at[length] == '.')
        length++;
    return length;
}

static const infix *infix_at(const char *at) {
    for (const infix *known = infixes; known < infixes + COUNT_OF(infixes); known++)
        if (text_starts(at, known->spelling) &&
            (!starts_name(*at) || name_length(at) == strlen(known->spelling)))
            return known;
    return NULL;
}

static bool parse_from(parser *state, binding weakest);

static bool parse_call(parser *state, const node *name) {
    call made = {.column = name->column, .first_node = state->out->count};
    if (!function_find(state, name->name, &made))
        return false;
    for (bool more = *state->at != ')'; more; more = accept(state, ',')) {
        if (!parse_from(state, BINDS_OR))
            return false;
        made.arguments[made.given++ % MOST_ARGUMENTS] = last_node(state);
    }
    return (accept(state, ')') || unexpected(state, "')'")) && function_emit(state, &made);
}

/* Makes `operand == level` of the operand that was just parsed. */
static bool emit_factor(parser *state, factor_call read, size_t column) {
    for (read.end = (size_t)(state->at - state->source);
         text_is_space(state->source[read.end - 1]);)
        read.end--;
    factor_call *kept = ARENA_NEW(state->memory, factor_call, 1);
    if (state->memory->failed)
        return NO_MEMORY(state->why);
    *kept = read;
    size_t operand = last_node(state);
    return emit(state, (node){.kind = NODE_NUMBER, .factor = kept, .column = column}) &&
           emit(state, binary_node(OP_EQUAL, "factor", operand, operand + 1, column));
}

/* What was parsed since `start`, without the backticks of a single name. */
static const char *text_since(parser *state, const char *start) {
    char *copy = arena_copy(state->memory, start, (size_t)(state->at - start));
    copy = copy ? text_trim(copy) : NULL;
    char *closing = copy && *copy == '`' ? strchr(copy + 1, '`') : NULL;
    if (!closing || closing[1])
        return copy;
    *closing = '\0';
    return copy + 1;
}

static bool parse_text(parser *state);

static bool parse_base(parser *state, factor_call *read) {
    const char *start = state->at;
    size_t sign = *start == '-', digits = text_number_length(start + sign);
    read->base = BASE_NAMED;
    if (digits) {
        advance(state, sign + digits);
        read->base_name = text_since(state, start);
        return true;
    }
    if (*start != '"' && *start != '\'')
        return unexpected(state, "the base level, a number or a text in quotes,");
    if (!parse_text(state))
        return false;
    read->base_name = state->out->nodes[--state->out->count].name;
    return true;
}

/* After the bracket of a call that begins at `start`. */
static bool parse_factor(parser *state, const char *start, size_t column) {
    factor_call read = {.start = (size_t)(start - state->source)};
    const char *operand = state->at;
    if (!parse_from(state, BINDS_OR))
        return false;
    read.operand = text_since(state, operand);
    return (!accept(state, ',') || parse_base(state, &read)) &&
           (accept(state, ')') || unexpected(state, "')'")) && emit_factor(state, read, column);
}

static bool is_column(const parser *state) {
    const char *name = arena_copy(state->memory, state->at, name_length(state->at));
    for (size_t i = 0; name && i < state->columns->count; i++)
        if (text_same(name, state->columns->names[i]))
            return true;
    return false;
}

/* Whether that many bytes and a point are one of Stata's operators, and no column's name. */
static bool is_prefix(const parser *state, size_t length) {
    const char *at = state->at + length;
    return length && *at == '.' && (starts_name(at[1]) || at[1] == '`' || at[1] == '(') &&
           state->columns && (at[-1] == ')' || !is_column(state));
}

/* The length of the L., L2., F., D. or LD. that comes next, or 0. df.x is a data frame's column. */
static size_t shift_prefix(const parser *state) {
    const char *at = state->at;
    size_t length =
        text_is_digit(*at) || !strncmp(at, "df.", 3) ? 0 : strspn(at, "LlFfDd0123456789");
    return is_prefix(state, length) ? length + 1 : 0;
}

/* Likewise of i., ib3., ibn., ib(first). or ib(last). */
static size_t factor_prefix(const parser *state, base_rule *base) {
    static const char *const spellings[] = {"i", "ibn", "ib(first)", "ib(last)"};
    for (*base = BASE_USUAL; *base < BASE_NAMED; ++*base)
        if (text_starts(state->at, spellings[*base]) && is_prefix(state, strlen(spellings[*base])))
            return strlen(spellings[*base]) + 1;
    size_t digits = text_starts(state->at, "ib") ? strspn(state->at + 2, "0123456789") : 0;
    return digits && is_prefix(state, digits + 2) ? digits + 3 : 0;
}

static bool parse_operand(parser *state);

static bool descend(parser *state) {
    return state->depth++ <= DEEPEST_NESTING ||
           REFUSE(state, state->column, "a formula nests at most %d deep", DEEPEST_NESTING);
}

static bool parse_prefixed(parser *state, size_t length) {
    const char *at = state->at;
    call made = {.column = state->column, .first_node = state->out->count};
    advance(state, length);
    bool fine = descend(state) && parse_operand(state);
    while (fine && *at != '.') {
        bool is_lead = *at == 'F' || *at == 'f', is_lag = is_lead || *at == 'L' || *at == 'l';
        double times = text_is_digit(*++at) ? 0 : 1;
        for (; text_is_digit(*at); at++)
            times = 10 * times + (*at - '0');
        fine = !is_lag || function_lag(state, &made, is_lead ? -times : times);
        for (size_t done = 0; fine && !is_lag && (double)done < times; done++)
            fine = function_difference(state, &made);
    }
    state->depth--;
    return fine;
}

static bool parse_indicator(parser *state, size_t length, base_rule base) {
    factor_call read = {.base = base, .start = (size_t)(state->at - state->source)};
    size_t column = state->column;
    if (base == BASE_NAMED)
        read.base_name = arena_copy(state->memory, state->at + 2, length - 3);
    advance(state, length);
    const char *operand = state->at;
    if (!descend(state) || !parse_operand(state))
        return false;
    state->depth--;
    read.operand = text_since(state, operand);
    return emit_factor(state, read, column);
}

static bool parse_name(parser *state) {
    node name = {.kind = NODE_NAME, .column = state->column};
    bool quoted = *state->at == '`';
    const char *start = state->at + quoted;
    const char *end = quoted ? strchr(start, '`') : start + name_length(start);
    if (!end)
        return REFUSE(state, name.column, "the backtick is never closed");
    name.name = arena_copy(state->memory, start, (size_t)(end - start));
    advance(state, (size_t)(end - state->at) + quoted);
    if (!name.name || quoted || !accept(state, '('))
        return emit(state, name);
    return state->columns && text_same(name.name, "factor")
               ? parse_factor(state, start, name.column)
               : parse_call(state, &name);
}

/* `not` is also a name, unless something follows that no name could have after it. */
static bool is_negation(const char *at) {
    if (!text_starts(at, "not") || name_length(at) != strlen("not"))
        return false;
    for (at += strlen("not"); text_is_space(*at);)
        at++;
    return (starts_name(*at) && !infix_at(at)) || *at == '`' || *at == '(' ||
           text_number_length(at);
}

static bool parse_unary(parser *state, operation op, const char *name, size_t column) {
    return parse_from(state, op == OP_NOT ? BINDS_COMPARISON : BINDS_POWER) &&
           emit(state, (node){.kind = NODE_OPERATION,
                              .op = op,
                              .name = name,
                              .operand_count = 1,
                              .operands = {last_node(state)},
                              .column = column});
}

static bool parse_text(parser *state) {
    node words = {.kind = NODE_TEXT, .column = state->column};
    const char *start = state->at + 1, *end = strchr(start, *state->at);
    if (!end)
        return REFUSE(state, words.column, "the quotation mark is never closed");
    char *copy = arena_copy(state->memory, start, (size_t)(end - start));
    advance(state, (size_t)(end - state->at) + 1);
    words.name = copy ? text_trim(copy) : NULL;
    return copy ? emit(state, words) : NO_MEMORY(state->why);
}

static bool parse_operand(parser *state) {
    if (state->columns && (*state->at == '"' || *state->at == '\''))
        return parse_text(state);
    size_t column = state->column, length = text_number_length(state->at);
    if (length) {
        const char *digits = arena_copy(state->memory, state->at, length);
        double number;
        if (!digits)
            return NO_MEMORY(state->why);
        if (!text_to_number(digits, &number))
            return REFUSE(state, column, "the number is too large");
        advance(state, length);
        return emit(state, (node){.kind = NODE_NUMBER, .number = number, .column = column});
    }
    if (accept(state, '('))
        return parse_from(state, BINDS_OR) && (accept(state, ')') || unexpected(state, "')'"));
    if (accept(state, '+'))
        return parse_from(state, BINDS_POWER);
    if (accept(state, '-'))
        return parse_unary(state, OP_NEGATE, "negate", column);
    if (is_negation(state->at)) {
        advance(state, strlen("not"));
        return parse_unary(state, OP_NOT, "not", column);
    }
    length = shift_prefix(state);
    if (length)
        return parse_prefixed(state, length);
    base_rule base;
    length = factor_prefix(state, &base);
    if (length)
        return parse_indicator(state, length, base);
    if (starts_name(*state->at) || *state->at == '`')
        return parse_name(state);
    return unexpected(state, "a number, a name or '('");
}

/* The length of the `in` or `not in` that comes next, or 0. */
static size_t membership_length(const parser *state) {
    const char *at = state->at;
    if (text_starts(at, "not") && name_length(at) == strlen("not"))
        at += strlen("not") + strspn(at + strlen("not"), " ");
    bool is_in = state->columns && text_starts(at, "in") && name_length(at) == strlen("in");
    return is_in ? (size_t)(at - state->at) + strlen("in") : 0;
}

/* `a in (b, c)` is `a == b or a == c`, where a is the nodes from `first` on. */
static bool parse_membership(parser *state, size_t first, size_t length) {
    size_t column = state->column, end = state->out->count, so_far = 0;
    bool negated = length > strlen("in");
    advance(state, length);
    char closing = *state->at == '[' ? ']' : ')';
    if (!accept(state, '[') && !accept(state, '('))
        return unexpected(state, "a list in brackets");
    do {
        if (so_far && !function_repeat(state, first, end))
            return false;
        size_t left = last_node(state);
        if (!parse_from(state, BINDS_SUM) ||
            !emit(state, binary_node(negated ? OP_NOT_EQUAL : OP_EQUAL, "in", left,
                                     last_node(state), column)) ||
            (so_far && !emit(state, binary_node(negated ? OP_AND : OP_OR, "in", so_far,
                                                last_node(state), column))))
            return false;
        so_far = last_node(state);
    } while (accept(state, ','));
    return accept(state, closing) || unexpected(state, "the end of the list");
}

static const infix *next_infix(const parser *state) {
    static const infix membership = {"in", "in", OP_EQUAL, BINDS_COMPARISON};
    return membership_length(state) ? &membership : infix_at(state->at);
}

static bool parse_from(parser *state, binding weakest) {
    size_t first = state->out->count;
    if (weakest > BINDS_COMPARISON && is_negation(state->at))
        return REFUSE(state, state->column, "here 'not' needs brackets around it: (not a)");
    if (!descend(state) || !parse_operand(state))
        return false;
    bool compared = false;
    for (const infix *next; (next = next_infix(state)) && next->strength >= weakest;) {
        size_t left = last_node(state), column = state->column;
        if (compared && next->strength == BINDS_COMPARISON)
            return REFUSE(state, column, "comparisons do not chain; write a < b and b < c");
        compared = next->strength == BINDS_COMPARISON;
        if (membership_length(state)) {
            if (!parse_membership(state, first, membership_length(state)))
                return false;
            continue;
        }
        advance(state, strlen(next->spelling));
        if (!parse_from(state, next->strength == BINDS_POWER ? BINDS_POWER : next->strength + 1) ||
            !emit(state, binary_node(next->op, next->name, left, last_node(state), column)))
            return false;
    }
    state->depth--;
    return true;
}

static bool parse_whole(parser *state) {
    *state->out = (expression){0};
    if (strlen(state->at) > LONGEST_FORMULA)
        return REFUSE(state, state->column, "a formula has at most %d characters", LONGEST_FORMULA);
    advance(state, 0);
    return parse_from(state, BINDS_OR) &&
           (!*state->at || unexpected(state, "an operator such as '*'"));
}

bool expression_parse(expression *out, arena *memory, const char *source, size_t first_column,
                      problem *why) {
    return parse_whole(&(parser){source, first_column, 0, out, NULL, memory, why, source});
}

bool expression_parse_columns(expression *out, arena *memory, const char *source,
                              column_names columns, problem *why) {
    return parse_whole(&(parser){source, 1, 0, out, &columns, memory, why, source});
}
