#include "format/maths.h"

#include <string.h>

enum { DEEPEST = 8, LAST_GREEK = 0x3ff };

typedef struct {
    const char *name, *plain;
} symbol;

/* Where two have the same plain form, that stands for the first. */
static const symbol symbols[] = {
    {"alpha", "α"},   {"beta", "β"},       {"gamma", "γ"},   {"delta", "δ"},  {"varepsilon", "ε"},
    {"epsilon", "ε"}, {"zeta", "ζ"},       {"eta", "η"},     {"theta", "θ"},  {"vartheta", "ϑ"},
    {"iota", "ι"},    {"kappa", "κ"},      {"lambda", "λ"},  {"mu", "μ"},     {"nu", "ν"},
    {"xi", "ξ"},      {"pi", "π"},         {"rho", "ρ"},     {"varrho", "ϱ"}, {"varsigma", "ς"},
    {"sigma", "σ"},   {"tau", "τ"},        {"upsilon", "υ"}, {"phi", "φ"},    {"varphi", "φ"},
    {"chi", "χ"},     {"psi", "ψ"},        {"omega", "ω"},   {"Gamma", "Γ"},  {"Delta", "Δ"},
    {"Theta", "Θ"},   {"Lambda", "Λ"},     {"Xi", "Ξ"},      {"Pi", "Π"},     {"Sigma", "Σ"},
    {"Upsilon", "Υ"}, {"Phi", "Φ"},        {"Psi", "Ψ"},     {"Omega", "Ω"},  {"ell", "ℓ"},
    {"times", "×"},   {"cdot", "·"},       {"pm", "±"},      {"le", "≤"},     {"leq", "≤"},
    {"ge", "≥"},      {"geq", "≥"},        {"ne", "≠"},      {"neq", "≠"},    {"approx", "≈"},
    {"sim", "~"},     {"in", "∈"},         {"to", "→"},      {"infty", "∞"},  {"dagger", "†"},
    {"ast", "∗"},     {"circ", "∘"},       {"lfloor", "⌊"},  {"rfloor", "⌋"}, {"lceil", "⌈"},
    {"rceil", "⌉"},   {"backslash", "\\"}, {"log", "log"},   {"ln", "ln"},    {"exp", "exp"},
    {"min", "min"},   {"max", "max"},      {",", " "},       {" ", " "},      {"%", "%"},
    {"{", "{"},       {"}", "}"}};

/* Each takes an argument, which plain text puts between `before` and `after`. */
static const struct {
    const char *name, *latex, *before, *after;
} wrappers[] = {{"hat", "hat", "", "\u0302"},     {"widehat", "widehat", "", "\u0302"},
                {"tilde", "tilde", "", "\u0303"}, {"widetilde", "widetilde", "", "\u0303"},
                {"bar", "bar", "", "\u0304"},     {"overline", "overline", "", "\u0304"},
                {"sqrt", "sqrt", "sqrt(", ")"},   {"mathrm", "mathrm", "", ""},
                {"text", "mathrm", "", ""},       {"mathbf", "mathbf", "", ""},
                {"mathit", "mathit", "", ""},     {"mathcal", "mathcal", "", ""}};

typedef struct {
    const char *at, *end;
    text latex, plain;
} reader;

static bool is_letter(char c) {
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

static uint32_t first_code(const char *words) {
    return text_next(&words);
}

static const symbol *symbol_of(uint32_t code) {
    for (const symbol *at = symbols; at < symbols + COUNT_OF(symbols); at++)
        if ((code >= 0x80 || code == '~' || code == '\\') && first_code(at->plain) == code)
            return at;
    return NULL;
}

const char *maths_command(uint32_t code) {
    const symbol *found = symbol_of(code);
    return found ? found->name : NULL;
}

bool maths_is_letter(const char *name) {
    for (const symbol *at = symbols; at < symbols + COUNT_OF(symbols); at++)
        if (!strcmp(at->name, name))
            return first_code(at->plain) > 0x370 && first_code(at->plain) <= LAST_GREEK;
    return false;
}

static bool put_symbol(reader *state, const symbol *found) {
    if (!found)
        return false;
    text_print(&state->latex, "\\%s", found->name);
    text_put(&state->latex, is_letter(*found->name) && is_letter(*state->at) ? " " : "");
    text_put(&state->plain, found->plain);
    return true;
}

static bool read_atom(reader *state, int depth);
static bool read_list(reader *state, int depth);

static bool read_argument(reader *state, int depth) {
    state->at += strspn(state->at, " ");
    bool has_braces = *state->at == '{';
    text_put(&state->latex, has_braces ? "" : "{");
    bool read = read_atom(state, depth + 1);
    text_put(&state->latex, has_braces ? "" : "}");
    return read;
}

static bool is_named(const char *name, const char *typed, size_t length) {
    return strlen(name) == length && !strncmp(name, typed, length);
}

static bool read_command(reader *state, int depth) {
    const char *name = ++state->at;
    while (is_letter(*state->at))
        state->at++;
    state->at += state->at == name && name < state->end;
    size_t length = (size_t)(state->at - name);
    for (const symbol *at = symbols; at < symbols + COUNT_OF(symbols); at++)
        if (is_named(at->name, name, length))
            return put_symbol(state, at);
    for (size_t k = 0; k < COUNT_OF(wrappers); k++)
        if (is_named(wrappers[k].name, name, length)) {
            text_print(&state->latex, "\\%s", wrappers[k].latex);
            text_put(&state->plain, wrappers[k].before);
            bool read = read_argument(state, depth);
            text_put(&state->plain, wrappers[k].after);
            return read;
        }
    return false;
}

static bool read_atom(reader *state, int depth) {
    if (state->at >= state->end || depth > DEEPEST)
        return false;
    char first = *state->at;
    if (first == '\\')
        return read_command(state, depth);
    if (first == '{') {
        text_add(&state->latex, state->at++, 1);
        if (!read_list(state, depth + 1) || state->at == state->end)
            return false;
    } else if (is_letter(first) || text_is_digit(first) || strchr(" +-=<>/()[],.:;|*!", first)) {
        text_add(&state->plain, state->at, 1);
    } else {
        return put_symbol(state, symbol_of(text_next(&state->at)));
    }
    text_add(&state->latex, state->at++, 1);
    return true;
}

/* Plain text has x1 for x_1, and T^(1/4) for T^{1/4}. */
static bool read_script(reader *state, int depth) {
    char mark = *state->at++;
    text before = state->plain;
    state->plain = (text){0};
    text_add(&state->latex, &mark, 1);
    bool read = read_argument(state, depth);
    const char *script = text_string(&state->plain);
    bool joins = mark == '_' && !script[strspn(script, "0123456789")];
    text_add(&before, &mark, !joins);
    text_print(&before, strpbrk(script, " +-/") ? "(%s)" : "%s", script);
    before.failed |= state->plain.failed;
    text_free(&state->plain);
    state->plain = before;
    return read;
}

/* Up to a closing brace or the end. LaTeX refuses a second subscript, or superscript. */
static bool read_list(reader *state, int depth) {
    for (bool has_script[2] = {false, false}; state->at < state->end && *state->at != '}';) {
        char first = *state->at;
        if (first != '_' && first != '^' && first != '\'') {
            if (first != ' ')
                has_script[0] = has_script[1] = false;
            if (!read_atom(state, depth))
                return false;
            continue;
        }
        if (has_script[first == '_'])
            return false;
        has_script[first == '_'] = true;
        if (first == '\'') {
            text_add(&state->latex, state->at, 1);
            text_add(&state->plain, state->at++, 1);
        } else if (!read_script(state, depth)) {
            return false;
        }
    }
    return true;
}

/* Adds the formula to whichever of the two is not NULL, if it is understood. */
static bool translate(const char *first, const char *end, text *latex, text *plain) {
    reader state = {.at = first, .end = end};
    bool read = first < end && read_list(&state, 0) && state.at == end;
    text *out = latex ? latex : plain;
    if (read && out) {
        text_print(out, latex ? "$%s$" : "%s", text_string(latex ? &state.latex : &state.plain));
        out->failed |= state.latex.failed || state.plain.failed;
    }
    text_free(&state.latex);
    text_free(&state.plain);
    return read;
}

static size_t translate_marked(const char *words, text *latex, text *plain) {
    const char *end = *words == *MATHS_OPEN ? strchr(words, *MATHS_CLOSE) : NULL;
    return end && translate(words + 1, end, latex, plain) ? (size_t)(end + 1 - words) : 0;
}

size_t maths_latex(text *out, const char *words) {
    return translate_marked(words, out, NULL);
}

void maths_plain(text *out, const char *words) {
    for (size_t length; *words; words += larger(length, 1))
        if (!(length = translate_marked(words, NULL, out)))
            text_add(out, words, 1);
}

/* As in "US$ or CA$" and "$5 to $10", a $ that faces a space or a sum of money is no delimiter. */
static const char *formula_end(const char *words) {
    const char *end = *words == '$' && words[1] != ' ' ? strchr(words + 1, '$') : NULL;
    return end && end[-1] != ' ' && !text_is_digit(end[1]) ? end : NULL;
}

bool maths_mark(text *out, const char *words) {
    bool understood = true;
    while (*words) {
        const char *end = formula_end(words);
        size_t length = end ? (size_t)(end + 1 - words) : 1;
        if (end && translate(words + 1, end, NULL, NULL)) {
            text_print(out, MATHS("%.*s"), (int)length - 2, words + 1);
        } else {
            text_add(out, words, length);
            understood &= !end;
        }
        words += length;
    }
    return understood;
}

/* Up to a closing bracket, which it passes, or the end. */
static bool put_rule(text *out, const char **cursor, int depth) {
    static const char *const brackets[][3] = {{"floor(", "\\lfloor{}", "\\rfloor{}"},
                                              {"ceil(", "\\lceil{}", "\\rceil{}"},
                                              {"sqrt(", "\\sqrt{", "}"},
                                              {"min(", "\\min(", ")"},
                                              {"max(", "\\max(", ")"},
                                              {"log(", "\\log(", ")"},
                                              {"^(", "^{", "}"},
                                              {"(", "(", ")"}};
    while (**cursor && **cursor != ')') {
        const char *at = *cursor;
        size_t k = 0, length = *at == '^' ? text_number_length(at + 1) : 0;
        while (k < COUNT_OF(brackets) && strncmp(at, brackets[k][0], strlen(brackets[k][0])) != 0)
            k++;
        *cursor += k < COUNT_OF(brackets) ? strlen(brackets[k][0]) : 1 + length;
        if (k < COUNT_OF(brackets)) {
            text_put(out, brackets[k][1]);
            if (depth == DEEPEST || !put_rule(out, cursor, depth + 1))
                return false;
            text_put(out, brackets[k][2]);
        } else if (length) {
            text_print(out, "^{%.*s}", (int)length, at + 1);
        } else if (*at == '*') {
            text_put(out, "\\cdot{}");
        } else if (*at == '^' || (is_letter(*at) && is_letter(at[1]))) {
            return false;
        } else {
            text_add(out, at, 1);
        }
    }
    *cursor += **cursor == ')';
    return true;
}

void maths_mark_rule(text *out, const char *rule) {
    text formula = {0};
    const char *cursor = rule;
    if (put_rule(&formula, &cursor, 0) && !*cursor && formula.length && !formula.failed &&
        translate(formula.bytes, formula.bytes + formula.length, NULL, NULL))
        text_print(out, MATHS("%s"), formula.bytes);
    else
        text_put(out, rule);
    text_free(&formula);
}
