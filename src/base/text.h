/* UTF-8 strings: building, comparing and reading numbers. */
#ifndef SCCE_BASE_TEXT_H
#define SCCE_BASE_TEXT_H

#include "base/memory.h"
#include "base/problem.h"

#include <stdint.h>

/* A growing string. Start with {0}; `failed` stays set once memory runs out. */
typedef struct {
    char *bytes;
    size_t length, capacity;
    bool failed;
} text;

void text_add(text *out, const char *bytes, size_t length);
void text_put(text *out, const char *string);
PRINTF_LIKE(2, 3) void text_print(text *out, const char *format, ...);
void text_repeat(text *out, const char *string, size_t times);

/* Adds an item to a list, after ", " unless it is the first. */
void text_list(text *out, const char *item);

/* The fewest digits that read back as the same double. */
void text_exact(text *out, double number);
const char *text_string(const text *in);
void text_clear(text *out);
void text_free(text *out);

PRINTF_LIKE(2, 3) char *text_format(arena *memory, const char *format, ...);

static inline bool text_is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline bool text_is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

/* Reads one character and moves past it; a stray byte stands for itself. */
uint32_t text_next(const char **cursor);
size_t text_width(const char *string);

/* Equal but for letter case (Latin, Greek and Cyrillic). */
bool text_same(const char *a, const char *b);
bool text_starts(const char *string, const char *prefix);

/* The last bytes, from the start of a line if there is one among them. */
const char *text_tail(const char *string, size_t most);
char *text_trim(char *string);
char *text_without_spaces(arena *memory, const char *string);

/* Rewrites in place the no-break spaces, curly quotes and minus signs of word processors. */
void text_plain_marks(char *string);

/* The index of `word` in a list that ends with NULL, or -1. Case is ignored, and - equals _. */
int text_choice(const char *word, const char *const *choices);

/* The same, but an unknown word is bad input that lists the choices. */
bool text_choose(const char *word, const char *const *choices, int *index, problem *why);

/* Finds the known name that was mistyped: set `typed`, then offer each name. It would rather find
 * none than one with another meaning. */
typedef struct {
    const char *typed, *nearest;
    size_t distance;
} suggestion;

void suggestion_offer(suggestion *best, const char *name);

/* Adds "; did you mean ...?" to the message if a name was near enough. */
void suggestion_append(const suggestion *best, problem *why);

/* The length of the unsigned decimal number at the start of a string; 0 if there is none. */
size_t text_number_length(const char *string);

/* The whole string as a finite decimal number, or as a whole number such as 1000 or 1e3. */
bool text_to_number(const char *string, double *number);
bool text_to_count(const char *string, uint64_t *count);

static inline const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

/* Splits at the commas outside brackets and quotes, and trims each item. */
char **text_split(arena *memory, const char *list, size_t *count);

#endif
