/* The formula language cannot read these, since any text may be a term's name. */
#include "fit/analysis/hypothesis.h"

#include "expr/expression.h"
#include "fit/sample/lag_form.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *at;
    const sample *rows;
    size_t depth, redundant;
    hypothesis *out;
    restriction reduced[SCCE_MAX_REGRESSORS]; /* by its first term, where that has a weight */
    text words;
    problem *why;
} reader;

static const char *after_spaces(const char *at) {
    return at + strspn(at, " ");
}

static bool accept(reader *state, const char *marks) {
    bool found = text_starts(state->at, marks);
    state->at = after_spaces(state->at + (found ? strlen(marks) : 0));
    return found;
}

static bool is_in_name(char c) {
    int letter = c | ('a' - 'A');
    return text_is_digit(c) || c == '_' || c == '.' || (letter >= 'a' && letter <= 'z') ||
           (unsigned char)c >= 0x80;
}

/* Where the name ends if the text starts with it, whatever the spaces; or NULL. */
static const char *end_of_name(const char *at, const char *name, bool in_any_case) {
    for (name = after_spaces(name); *name; name = after_spaces(name)) {
        char own[5] = "", typed[5] = "";
        const char *start = name, *typed_start = at = after_spaces(at);
        if (!*at)
            return NULL;
        text_next(&name);
        text_next(&at);
        memcpy(own, start, (size_t)(name - start));
        memcpy(typed, typed_start, (size_t)(at - typed_start));
        if (in_any_case ? !text_same(own, typed) : strcmp(own, typed) != 0)
            return NULL;
    }
    return is_in_name(at[-1]) && is_in_name(*at) ? NULL : at;
}

/* The variable whose name is the longest that comes next; 0 if there is none. Letter case matters
 * only between names that differ in nothing else. */
static size_t longest_name(const reader *state, const char *const *names, const char **end) {
    size_t found = 0;
    *end = state->at;
    for (int in_any_case = 0; in_any_case < 2; in_any_case++)
        for (size_t v = 1; v < state->rows->variables; v++) {
            const char *own = end_of_name(state->at, names[v], in_any_case);
            if (own && own > *end) {
                *end = own;
                found = v;
            }
        }
    return found;
}

static bool unexpected(const reader *state, const char *wanted) {
    if (!*state->at)
        return BAD_INPUT(state->why, "it ends where %s should be", wanted);
    if (strchr("<>!", *state->at))
        return BAD_INPUT(state->why, "it tests equalities only, and has '%.40s'", state->at);
    problem_set(state->why, EXIT_BAD_INPUT, "found '%.60s' where %s should be; the terms are",
                state->at, wanted);
    for (size_t v = 1; v < state->rows->variables; v++)
        problem_append(state->why, "%s %.50s", v > 1 ? "," : "", state->rows->names[v]);
    return false;
}

static void add_multiple(restriction *sum, const restriction *added, double times) {
    for (size_t j = 0; j < SCCE_MAX_REGRESSORS; j++)
        sum->weights[j] = sum_or_zero(sum->weights[j], times * added->weights[j]);
    sum->number = sum_or_zero(sum->number, times * added->number);
}

/* SCCE_MAX_REGRESSORS if it is only a number. */
static size_t first_term(const restriction *sum) {
    size_t j = 0;
    while (j < SCCE_MAX_REGRESSORS && sum->weights[j] == 0)
        j++;
    return j;
}

static bool is_number(const restriction *sum) {
    return first_term(sum) == SCCE_MAX_REGRESSORS;
}

static bool read_sum(reader *state, restriction *out);

/* Stata's _b[x], and backticks, hold just a name. */
static bool read_term(reader *state, restriction *out) {
    const char *end;
    size_t v = longest_name(state, state->rows->names, &end);
    const char *closing = v                                             ? ""
                          : accept(state, "`")                          ? "`"
                          : accept(state, "_b[") || accept(state, "b[") ? "]"
                                                                        : "";
    v = longest_name(state, state->rows->names, &end);
    if (!v)
        return unexpected(state, "a term or a number");
    state->at = after_spaces(end);
    out->weights[v - 1] = 1;
    return accept(state, closing) || unexpected(state, "the end of the term");
}

static bool read_operand(reader *state, restriction *out) {
    const char *end;
    size_t digits = text_number_length(state->at);
    *out = (restriction){0};
    if (longest_name(state, state->rows->names, &end))
        return read_term(state, out);
    if (accept(state, "("))
        return read_sum(state, out) && (accept(state, ")") || unexpected(state, "')'"));
    if (!digits)
        return read_term(state, out);
    char copy[64];
    snprintf(copy, sizeof copy, "%.*s", (int)digits, state->at);
    state->at = after_spaces(state->at + digits);
    return (digits < sizeof copy && text_to_number(copy, &out->number)) ||
           BAD_INPUT(state->why, "the number %s is too large or too long", copy);
}

static double read_signs(reader *state) {
    double sign = 1;
    for (const char *end; !longest_name(state, state->rows->names, &end);)
        if (accept(state, "-"))
            sign = -sign;
        else if (!accept(state, "+"))
            break;
    return sign;
}

static bool refuse_nonlinear(const reader *state) {
    return BAD_INPUT(state->why, "restrictions must be linear in the slopes; multiply a ratio out, "
                                 "as in x = 1 - L.y for a long-run effect of 1");
}

static bool read_product(reader *state, restriction *out) {
    *out = (restriction){.number = 1};
    for (bool divides = false;;) {
        double sign = read_signs(state);
        restriction next, so_far = *out;
        if (!read_operand(state, &next))
            return false;
        if (*state->at == '^' || text_starts(state->at, "**") ||
            (!is_number(&next) && (divides || !is_number(&so_far))))
            return refuse_nonlinear(state);
        *out = (restriction){0};
        if (is_number(&next))
            add_multiple(out, &so_far, sign * (divides ? 1 / next.number : next.number));
        else
            add_multiple(out, &next, sign * so_far.number);
        divides = accept(state, "/");
        if (!divides && !accept(state, "*"))
            return true;
    }
}

static bool read_sum(reader *state, restriction *out) {
    if (state->depth++ > DEEPEST_NESTING)
        return BAD_INPUT(state->why, "brackets nest at most %d deep", DEEPEST_NESTING);
    *out = (restriction){0};
    double sign = 1;
    do {
        restriction next;
        if (!read_product(state, &next))
            return false;
        add_multiple(out, &next, sign);
        sign = *state->at == '-' ? -1 : 1;
    } while (accept(state, "+") || accept(state, "-"));
    state->depth--;
    return true;
}

static void describe(const reader *state, const restriction *added, text *out) {
    for (size_t j = 0, first = first_term(added); j < SCCE_MAX_REGRESSORS; j++) {
        double weight = added->weights[j];
        if (weight == 0)
            continue;
        text_put(out, j == first ? (weight < 0 ? "-" : "") : weight < 0 ? " - " : " + ");
        if (fabs(weight) != 1)
            text_print(out, "%.10g*", fabs(weight));
        text_print(out, "b[%s]", state->rows->names[j + 1]);
    }
    text_print(out, " = %.10g", 0 - added->number);
}

static bool is_usable(const restriction *added) {
    bool usable = fabs(added->number) < 1e100;
    for (size_t j = 0; j < SCCE_MAX_REGRESSORS; j++)
        usable &= fabs(added->weights[j]) < 1e100;
    return usable;
}

static bool add_restriction(reader *state, const restriction *added) {
    if (!is_usable(added))
        return BAD_INPUT(state->why, "a restriction divides by zero, or has a number beyond 1e100");
    if (is_number(added))
        return BAD_INPUT(state->why, "a restriction is about no term");
    restriction rest = *added;
    for (size_t j; (j = first_term(&rest)) < SCCE_MAX_REGRESSORS; rest.weights[j] = 0) {
        restriction *pivot = &state->reduced[j];
        if (pivot->weights[j] == 0) {
            *pivot = rest;
            text_put(&state->words, state->out->count ? ", " : "");
            describe(state, added, &state->words);
            state->out->items[state->out->count++] = *added;
            return true;
        }
        add_multiple(&rest, pivot, -rest.weights[j] / pivot->weights[j]);
    }
    state->redundant++;
    if (rest.number == 0)
        return true;
    text own = {0};
    describe(state, added, &own);
    problem_set(state->why, EXIT_BAD_INPUT, "%.300s contradicts %.500s", text_string(&own),
                text_string(&state->words));
    text_free(&own);
    return false;
}

/* The factor that makes up the next item, as its first dummy; or 0. */
static size_t whole_factor(reader *state) {
    const char *end;
    size_t v = longest_name(state, state->rows->items, &end);
    const char *zero = end_of_name(end, "=0", false);
    end = after_spaces(zero ? zero : end);
    if (!v || state->rows->items[v] == state->rows->names[v] || (*end && *end != ','))
        return 0;
    state->at = end;
    return v;
}

/* A sum alone is 0, and a = b = c is two restrictions. */
static bool read_item(reader *state) {
    const sample *rows = state->rows;
    const char *end;
    size_t first = longest_name(state, rows->names, &end) ? 0 : whole_factor(state);
    for (size_t v = first; first && v < rows->variables && rows->items[v] == rows->items[first];
         v++) {
        restriction zero = {0};
        zero.weights[v - 1] = 1;
        if (!add_restriction(state, &zero))
            return false;
    }
    if (first)
        return true;
    restriction left, right;
    if (!read_sum(state, &left))
        return false;
    if (*state->at != '=')
        return add_restriction(state, &left);
    for (; accept(state, "==") || accept(state, "="); left = right) {
        if (!read_sum(state, &right))
            return false;
        add_multiple(&left, &right, -1);
        if (!add_restriction(state, &left))
            return false;
    }
    return true;
}

bool hypothesis_read(hypothesis *out, const char *source, const sample *rows, arena *memory,
                     remarks *said, problem *why) {
    reader state = {.at = after_spaces(source), .rows = rows, .out = out, .why = why};
    bool read = read_item(&state);
    while (read && accept(&state, ","))
        read = read_item(&state);
    read = read && (!*state.at || unexpected(&state, "an operator or a comma"));
    out->words = state.words.failed ? NULL : arena_string(memory, text_string(&state.words));
    text_free(&state.words);
    if (read && state.redundant)
        REMARK(said, REMARK_DATA, "--wald leaves out %zu restriction%s that the others imply.",
               state.redundant, plural(state.redundant));
    return read ? out->words || NO_MEMORY(why) : LOCATED(why, "--wald: ");
}
