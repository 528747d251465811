/* Mathematics in a table's words. It stands between two marks, in a small part of LaTeX that can
 * only set symbols. LaTeX is written from what was understood, and other formats get plain text. */
#ifndef SCCE_FORMAT_MATHS_H
#define SCCE_FORMAT_MATHS_H

#include "base/text.h"

#define MATHS_OPEN "\016"
#define MATHS_CLOSE "\017"
#define MATHS(formula) MATHS_OPEN formula MATHS_CLOSE

/* Copies a user's words, with marks for the $ around each formula. False if some formula is not
 * understood, which then stays text. */
bool maths_mark(text *out, const char *words);

/* The same for a formula of a config, such as 2*floor(T^(1/4)). One with more than arithmetic,
 * single letters and a few functions stays text. */
void maths_mark_rule(text *out, const char *rule);

/* Writes the marked formula that `words` starts with, and returns its length. If there is none it
 * writes nothing, and returns 0. */
size_t maths_latex(text *out, const char *words);

/* All of the words, with their formulas as plain text. */
void maths_plain(text *out, const char *words);

/* The command for a symbol such as a Greek letter, without its backslash; or NULL. */
const char *maths_command(uint32_t code);

/* Whether a name is that of a Greek letter. */
bool maths_is_letter(const char *name);

#endif
