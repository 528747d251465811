/* Named columns of numbers or text: a table for programs. */
#ifndef SCCE_FORMAT_FRAME_H
#define SCCE_FORMAT_FRAME_H

#include "base/remarks.h"

/* Either `words`, where NULL is empty, or `numbers`, where NaN is. */
typedef struct {
    const char *name, **words;
    double *numbers;
    const char *const *levels; /* NULL, or the order of words that are categories; ends with NULL */
    bool whole;                /* a count that is never empty */
    bool is_flag;              /* whole, and 0 or 1 */
    bool hidden;               /* from CSV, which has no use for it */
    bool trails;               /* in CSV, it comes after all that do not */
} frame_column;

/* Set `row_count` and leave the rest zero. Running out of memory shows in `memory.failed`. */
typedef struct {
    size_t row_count, column_count;
    frame_column *columns;
    arena memory;
    size_t next_row, next_column;
} frame;

/* NULL without memory. */
frame_column *frame_add_column(frame *sheet, const char *name, bool is_text);

/* The same with neither words nor numbers, for a frame that is only read as data. */
frame_column *frame_add_name(frame *sheet, const char *name);

/* NULL if no column has that name, or if the name is. */
const frame_column *frame_find(const frame *sheet, const char *name);

/* Filling by rows: each names its columns in the same order, and the first creates them. Texts are
 * not copied. A row that breaks this rule fails the frame, as lack of memory does. */
void frame_text(frame *sheet, const char *name, const char *words);
void frame_number(frame *sheet, const char *name, double number);
void frame_count(frame *sheet, const char *name, double count);
void frame_flag(frame *sheet, const char *name, bool flag);
void frame_hide_last(frame *sheet);
void frame_trail_last(frame *sheet);
void frame_end_row(frame *sheet);

/* A column's name from a format, which is worked out only for the first row. */
#define FRAME_NAME(sheet, ...) ((sheet)->next_row ? "" : text_format(&(sheet)->memory, __VA_ARGS__))

/* Fills an empty frame with the columns kind and message. The texts stay the remarks'. */
void frame_of_remarks(frame *sheet, const remarks *said);

/* Fills an empty frame with the parts' rows, under all their columns and a last one that numbers
 * the parts from 1. The texts stay the parts'. */
void frame_stack(frame *sheet, const frame *parts, size_t count, const char *numbering);

void frame_csv_heading(const frame *sheet, text *out);
void frame_csv_row(const frame *sheet, size_t row, text *out);

/* All of it, unless its memory ran out, which then shows in `out`. */
void frame_csv(const frame *sheet, text *out);

#endif
