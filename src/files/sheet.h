/* A small text file as rows of fields, whether or not it has a header. */
#ifndef SCCE_FILES_SHEET_H
#define SCCE_FILES_SHEET_H

#include "base/text.h"

typedef struct {
    char **fields;
    size_t count, line;
} sheet_row;

typedef struct {
    sheet_row *rows;
    size_t count;
} text_sheet;

/* Fields are separated by tabs, semicolons, commas or spaces, and may be in quotes. Empty lines,
 * those that start with #, and empty fields at a line's end are left out. */
bool sheet_split(text_sheet *out, arena *memory, const char *source, problem *why);

#endif
