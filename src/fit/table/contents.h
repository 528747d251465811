/* What is held of a user's table. */
#ifndef SCCE_TABLE_CONTENTS_H
#define SCCE_TABLE_CONTENTS_H

#include "base/hash_map.h"
#include "base/text.h"

#include <stdio.h>

enum { MOST_FILE_GB = 16, MOST_LINE_MB = 4, MOST_ROWS = 200000000, MOST_TITLE_LINES = 100 };

typedef enum { COLUMN_NUMBERS, COLUMN_TEXT } column_kind;
typedef enum { DECIMAL_POINT, DECIMAL_COMMA, DECIMAL_UNKNOWN } decimal_mark;

typedef struct {
    double value;
    const char *words;
} value_label;

typedef struct {
    const char *name;
    column_kind kind;
    size_t position; /* among the table's names */
    double *numbers; /* by row; NaN where missing */
    value_label *value_labels;
    size_t value_label_count;

    /* A text column keeps each distinct text once, tidied, and a code for each row. */
    uint32_t *codes;
    const char **labels;
    const char **titles; /* the value label for each code; NULL if the column has none */
    size_t label_count;
    const char *const *levels; /* NULL, or the order of its categories; ends with NULL */

    /* Set before the reading. A column of numbers that has words instead becomes one of text, if
     * some use takes that and none needs numbers. */
    bool takes_text, needs_numbers;
    struct column_progress *progress;
} data_column;

/* Start with {0}. */
typedef struct {
    const char *path;     /* as messages give it */
    const char *row_word; /* such as "line" */
    const char **names;
    size_t name_count;

    /* These may be set between data_open and data_read. */
    decimal_mark decimal;
    const char *const *missing_words; /* ends with NULL */
    bool excuses_text;                /* in a column of numbers, until data_keep_rows */
    size_t row_limit;                 /* reading fails beyond it, unless it is 0 */

    data_column **columns;
    size_t column_count, rows, row_capacity;
    uint32_t *lines;    /* where each row starts */
    uint32_t *origins;  /* each row's number before data_keep_rows; NULL without that */
    const char **notes; /* what was skipped or assumed, for the user to check */
    size_t note_count;
    const char *unknown_name; /* the last that was asked for in vain */
    arena memory;
    struct data_source *source;
    bool borrows_source;
} data_table;

#endif
