/* How many periods the units have. */
#ifndef SCCE_SAMPLE_SPELLS_H
#define SCCE_SAMPLE_SPELLS_H

#include "fit/sample/sample.h"

/* The place after the last row of the unit that starts at `row`. */
static inline size_t spell_end(const sample *rows, size_t row) {
    size_t end = row + 1;
    while (end < rows->rows && rows->unit[end] == rows->unit[row])
        end++;
    return end;
}

typedef struct {
    size_t least, greatest, complete;
} spell_lengths;

static inline double spells_mean(const sample *rows) {
    return (double)rows->rows / (double)rows->units;
}

static inline spell_lengths spells_measure(const sample *rows) {
    spell_lengths found = {SIZE_MAX, 0, 0};
    for (size_t row = 0, length; row < rows->rows; row += length) {
        length = spell_end(rows, row) - row;
        found.least = smaller(found.least, length);
        found.greatest = larger(found.greatest, length);
        found.complete += length == rows->periods;
    }
    return found;
}

#endif
