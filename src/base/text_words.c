/* Comparing, splitting and suggesting words. */
#include "base/text.h"

#include <string.h>

uint32_t text_next(const char **cursor) {
    const unsigned char *at = (const unsigned char *)*cursor;
    size_t extra = at[0] >= 0xf0 ? 3 : at[0] >= 0xe0 ? 2 : at[0] >= 0xc0 ? 1 : 0;
    uint32_t code = extra ? at[0] & (0x3fU >> extra) : at[0];
    for (size_t i = 1; i <= extra; i++) {
        if ((at[i] & 0xc0) != 0x80) {
            *cursor += 1;
            return at[0];
        }
        code = code << 6 | (at[i] & 0x3fU);
    }
    *cursor += extra + 1;
    return code;
}

size_t text_width(const char *string) {
    size_t width = 0;
    while (*string) {
        uint32_t code = text_next(&string);
        bool combining = code >= 0x300 && code < 0x370;
        bool wide = (code >= 0x2e80 && code < 0xd7a4) || (code >= 0xff01 && code <= 0xff60);
        width += combining ? 0 : 1 + wide;
    }
    return width;
}

static uint32_t lower(uint32_t code) {
    if ((code >= 'A' && code <= 'Z') || (code >= 0xc0 && code <= 0xde && code != 0xd7) ||
        (code >= 0x391 && code <= 0x3a9) || (code >= 0x410 && code <= 0x42f))
        return code + 0x20;
    if ((code >= 0x100 && code <= 0x137) || (code >= 0x14a && code <= 0x177))
        return code | 1;
    if ((code >= 0x139 && code <= 0x148) || (code >= 0x179 && code <= 0x17e))
        return code + (code & 1);
    return code;
}

/* Returns what follows `prefix` in `string`, or NULL. */
static const char *after_prefix(const char *string, const char *prefix) {
    while (*prefix)
        if (!*string || lower(text_next(&string)) != lower(text_next(&prefix)))
            return NULL;
    return string;
}

bool text_same(const char *a, const char *b) {
    const char *rest = after_prefix(a, b);
    return rest && !*rest;
}

bool text_starts(const char *string, const char *prefix) {
    return after_prefix(string, prefix) != NULL;
}

char *text_trim(char *string) {
    while (text_is_space(*string))
        string++;
    size_t length = strlen(string);
    while (length && text_is_space(string[length - 1]))
        string[--length] = '\0';
    return string;
}

char *text_without_spaces(arena *memory, const char *string) {
    char *copy = arena_array(memory, strlen(string) + 1, 1);
    for (char *out = copy; copy && *string; string++)
        if (!text_is_space(*string))
            *out++ = *string;
    return copy;
}

static char plain_mark(uint32_t code) {
    switch (code) {
    case 0xa0:
    case 0x2009:
    case 0x202f:
        return ' ';
    case 0x2018:
    case 0x2019:
        return '\'';
    case 0x201c:
    case 0x201d:
        return '"';
    case 0x2013:
    case 0x2212:
        return '-';
    default:
        return '\0';
    }
}

void text_plain_marks(char *string) {
    const char *next = string;
    while (*next) {
        const char *start = next;
        uint32_t code = text_next(&next);
        char plain = plain_mark(code);
        if (plain)
            *string++ = plain;
        else if (code != 0x200b && code != 0xfeff)
            while (start < next)
                *string++ = *start++;
    }
    *string = '\0';
}

static uint32_t next_of_choice(const char **word) {
    uint32_t code = lower(text_next(word));
    return code == '-' || code == ' ' ? '_' : code;
}

static bool is_choice(const char *word, const char *choice) {
    while (*word && *choice)
        if (next_of_choice(&word) != next_of_choice(&choice))
            return false;
    return !*word && !*choice;
}

int text_choice(const char *word, const char *const *choices) {
    for (int i = 0; choices[i]; i++)
        if (is_choice(word, choices[i]))
            return i;

    return -1;
}

bool text_choose(const char *word, const char *const *choices, int *index, problem *why) {
    *index = text_choice(word, choices);
    if (*index >= 0)
        return true;
    text known = {0};
    for (size_t i = 0; choices[i]; i++)
        text_list(&known, choices[i]);
    problem_set(why, EXIT_BAD_INPUT, "'%.80s' is not one of %s", word, text_string(&known));
    text_free(&known);
    return false;
}

enum { LONGEST_COMPARED = 64 };

static size_t folded(const char *string, uint32_t *codes) {
    size_t count = 0;
    while (*string && count < LONGEST_COMPARED)
        codes[count++] = lower(text_next(&string));
    return count;
}

/* Insertions, deletions, substitutions and swaps of neighbours. */
static size_t edit_distance(const uint32_t *a, size_t rows, const uint32_t *b, size_t columns) {
    size_t edits[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    for (size_t i = 0; i <= rows; i++)
        for (size_t j = 0; j <= columns; j++) {
            size_t least = i + j;
            if (i && j)
                least = smaller(edits[i - 1][j - 1] + (a[i - 1] != b[j - 1]),
                                smaller(edits[i - 1][j], edits[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                least = smaller(least, edits[i - 2][j - 2] + 1);
            edits[i][j] = least;
        }
    return edits[rows][columns];
}

static bool is_letter(uint32_t code) {
    return (code >= 'a' && code <= 'z') || code >= 0x80;
}

static bool is_separator(uint32_t code) {
    return code == ' ' || code == '_' || code == '-' || code == '.';
}

/* The letters of a word, with each run of one letter taken once. */
static size_t without_doubles(const uint32_t *word, size_t length, uint32_t *out) {
    size_t count = 0;
    for (size_t i = 0; i < length; i++)
        if (!i || word[i] != word[i - 1])
            out[count++] = word[i];
    return count;
}

static bool is_swap(const uint32_t *a, const uint32_t *b, size_t length) {
    size_t differing = 0;
    for (size_t i = 0; i < length; i++)
        differing += a[i] != b[i];
    return differing == 2 && edit_distance(a, length, b, length) == 1;
}

/* One edit turns a short word into another word (sign, sin), and so does one at the start of any
 * word (atanh, tanh). A swap or a doubled letter hardly ever does. */
static bool is_slip(const uint32_t *a, size_t rows, const uint32_t *b, size_t columns) {
    enum { SHORTEST_SLIPPED = 3, SHORTEST_EDITED = 5, SHORTEST_EDITED_TWICE = 9 };
    uint32_t left[LONGEST_COMPARED], right[LONGEST_COMPARED];
    size_t single = without_doubles(a, rows, left), longer = larger(rows, columns);
    if (smaller(rows, columns) < SHORTEST_SLIPPED)
        return false;
    if ((rows == columns && is_swap(a, b, rows)) || (without_doubles(b, columns, right) == single &&
                                                     !memcmp(left, right, single * sizeof *left)))
        return true;
    size_t allowed = (longer >= SHORTEST_EDITED) + (longer >= SHORTEST_EDITED_TWICE);
    return *a == *b && edit_distance(a, rows, b, columns) <= allowed;
}

static size_t letters_at(const uint32_t *codes, size_t at, size_t count) {
    size_t end = at;
    while (end < count && is_letter(codes[end]))
        end++;
    return end - at;
}

/* Names may differ in their separators and by slips within words, but never in a digit or a sign:
 * x2 is no misspelling of x1. */
static bool is_misspelling(const uint32_t *a, size_t rows, const uint32_t *b, size_t columns) {
    for (size_t i = 0, j = 0;;) {
        while (i < rows && is_separator(a[i]))
            i++;
        while (j < columns && is_separator(b[j]))
            j++;
        if (i == rows || j == columns)
            return i == rows && j == columns;
        size_t left = larger(letters_at(a, i, rows), 1),
               right = larger(letters_at(b, j, columns), 1);
        if (!memcmp(a + i, b + j, smaller(left, right) * sizeof *a) &&
            (left == right || (left < right ? i + left < rows : j + right < columns)))
            left = right = smaller(left, right); /* the same word, or two run together */
        else if (!is_slip(a + i, left, b + j, right))
            return false;
        i += left;
        j += right;
    }
}

void suggestion_offer(suggestion *best, const char *name) {
    uint32_t a[LONGEST_COMPARED], b[LONGEST_COMPARED];
    size_t rows = folded(best->typed, a), columns = folded(name, b);
    if (!is_misspelling(a, rows, b, columns))
        return;
    size_t distance = edit_distance(a, rows, b, columns);
    if (!best->nearest || distance < best->distance) {
        best->nearest = name;
        best->distance = distance;
    }
}

void suggestion_append(const suggestion *best, problem *why) {
    if (best->nearest)
        problem_append(why, "; did you mean '%s'?", best->nearest);
}

char **text_split(arena *memory, const char *list, size_t *count) {
    size_t most = 1;
    for (const char *at = list; *at; at++)
        most += *at == ',';
    char **items = ARENA_NEW(memory, char *, most);
    char *start = arena_string(memory, list);
    *count = 0;
    if (!items || !start)
        return NULL;
    int depth = 0;
    char quote = '\0';
    for (char *at = start; *at; at++) {
        if (quote)
            quote = (char)(*at == quote ? '\0' : quote);
        else if (*at == '"' || *at == '`')
            quote = *at;
        else if (*at == '(' || *at == ')')
            depth += *at == '(' ? 1 : -1;
        else if (*at == ',' && depth <= 0) {
            *at = '\0';
            items[(*count)++] = text_trim(start);
            start = at + 1;
        }
    }
    items[(*count)++] = text_trim(start);
    return items;
}
