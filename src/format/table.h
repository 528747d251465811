/* A table for people to read, written as text, Markdown or LaTeX. */
#ifndef SCCE_FORMAT_TABLE_H
#define SCCE_FORMAT_TABLE_H

#include "base/text.h"

typedef enum { TABLE_TEXT, TABLE_MARKDOWN, TABLE_LATEX } table_style;

typedef struct {
    const char *words;
    size_t span;
    size_t hanging; /* its last characters, which stand outside the column so that digits line up */
} table_cell;

typedef struct {
    table_cell *cells;
    size_t count;
    bool gap_before;
    bool starts_block; /* it has one cell, which names the rows below */
} table_row;

/* Set the members before `memory` and leave the rest zero. All strings are plain text, which each
 * style escapes, but for formulas marked as in maths.h. Running out of memory shows in table_write.
 */
typedef struct {
    const char *title;
    size_t heading_rows, left_columns;
    size_t key_columns; /* after the left ones; both are repeated if a wide table is cut in parts */
    size_t widest_text; /* in characters, beyond which it is cut; 0 for no limit */
    bool as_journal;
    bool is_of_fits; /* a journal's, whose columns LaTeX centres under two rows of headings */
    arena memory;
    bool *failed; /* while it is written: where its parts report that measuring lacked memory */
    table_row *rows;
    const char **notes;
    size_t row_count, note_count;
} table;

void table_start_row(table *sheet, bool gap_before);
void table_start_block(table *sheet, const char *words);
void table_add(table *sheet, size_t span, const char *words);
void table_hang_last(table *sheet, size_t characters);
void table_note(table *sheet, const char *words);

size_t table_columns(const table *sheet);

#define TABLE_PRINT(sheet, ...) table_add(sheet, 1, text_format(&(sheet)->memory, __VA_ARGS__))
#define TABLE_NOTE(sheet, ...) table_note(sheet, text_format(&(sheet)->memory, __VA_ARGS__))

/* Appends the table to `out`, after a blank line if `out` is not empty, and frees it. */
void table_write(table *sheet, table_style style, text *out);

#endif
