/* Users' text, written so that it stays text in each format. */
#ifndef SCCE_FORMAT_ESCAPE_H
#define SCCE_FORMAT_ESCAPE_H

#include "base/text.h"

/* One field. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
void escape_csv(text *out, const char *words);

/* A number at full precision, or nothing if it is not finite. */
void escape_csv_number(text *out, double number);

/* A string with its quotes. */
void escape_json(text *out, const char *words);

/* Any formula that is marked as in maths.h is set as one. */
void escape_latex(text *out, const char *words);
void escape_markdown(text *out, const char *words);

/* Control characters become spaces. */
void escape_terminal(text *out, const char *bytes, size_t length);

/* One word of a shell command. */
void escape_shell(text *out, const char *word);

#endif
