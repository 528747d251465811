/* What a column keeps while it is being read. */
#ifndef SCCE_TABLE_PROGRESS_H
#define SCCE_TABLE_PROGRESS_H

#include "base/hash_map.h"
#include "fit/table/cell.h"

typedef struct {
    size_t line; /* 0 until one is seen */
    char cell[48];
} example;

enum { EXCUSED = NUMBER_MAYBE_COMMA + 1 };

typedef struct column_progress {
    unsigned char *forms; /* a number_form for each row */
    example first[NUMBER_MAYBE_COMMA + 1];
    example flagged;
    text excused; /* the cells of the rows whose form is EXCUSED, each with its terminator */

    /* Until it has a number, a column that may be text keeps its cells in both ways. */
    bool has_numbers;
    size_t code_capacity;

    /* Only new spellings are tidied, and several may share a label. */
    hash_map spellings, labels;
    struct spelling {
        hash key;
        uint32_t code;
    } * spelling_codes;
    size_t spelling_capacity, last_spelling;
} column_progress;

/* Eight bytes to a step, which matters with two keys in each of millions of rows. */
static inline hash hash_cell(const char *cell) {
    hash key = {0, 0};
    do {
        uint64_t word = 0;
        for (size_t i = 0; i < sizeof word && *cell; i++)
            word = word << 8 | (unsigned char)*cell++;
        key = hash_word(key, word);
    } while (*cell);
    return key;
}

#endif
