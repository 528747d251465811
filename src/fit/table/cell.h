/* What one cell of a table says. */
#ifndef SCCE_TABLE_CELL_H
#define SCCE_TABLE_CELL_H

#include "base/text.h"

/* Rewrites in place what looks alike but is stored differently: typographic marks, runs of spaces,
 * and Latin letters with their accents apart. Returns the start of the trimmed text. */
char *cell_tidy(char *cell);
char *cell_tidy_copy(arena *memory, const char *cell);

/* The same, but a tab or a line break within the cell stays. */
char *cell_tidy_lines(char *cell);

/* Whether a tidied cell is empty or one of the usual marks for a missing value. */
bool cell_is_missing(const char *cell);

/* Where Eurostat's flags start in a tidied cell such as "7.75 b", with the space; NULL if none do.
 */
const char *cell_flags(const char *cell);

/* Reads TRUE as 1 and FALSE as 0, also as German and French spreadsheets write them. */
bool cell_truth(const char *cell, double *number);

typedef enum {
    NUMBER_NONE,
    NUMBER_PLAIN,       /* the same whichever the decimal mark */
    NUMBER_POINT,       /* 1.5 or 1,234,567 */
    NUMBER_COMMA,       /* 1,5 or 1.234.567 */
    NUMBER_MAYBE_POINT, /* 1.234, which is 1000 times more if the decimal mark is a comma */
    NUMBER_MAYBE_COMMA  /* 1,234, likewise */
} number_form;

/* Reads a finite number with either decimal mark and any thousands separators. */
number_form cell_number(const char *cell, double *number);

#endif
