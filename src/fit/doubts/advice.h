/* Parts of a command that the user can paste. */
#ifndef SCCE_DOUBTS_ADVICE_H
#define SCCE_DOUBTS_ADVICE_H

#include "base/text.h"

/* Appends a column's name, or a text, as a formula takes it. */
void advice_column(text *formula, const char *name);
void advice_text(text *formula, const char *words);

/* The flag and its value, quoted for a shell. It frees the value, and is "" without memory. */
const char *advice_flag(arena *memory, const char *flag, text *value);

#endif
