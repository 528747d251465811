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

/* Of some units. Start with {0}. */
typedef struct {
    size_t units, rows, least, greatest;
} spell_lengths;

static inline void spells_add(spell_lengths *spells, size_t length) {
    spells->least = spells->units++ ? smaller(spells->least, length) : length;
    spells->greatest = larger(spells->greatest, length);
    spells->rows += length;
}

static inline double spells_mean(spell_lengths spells) {
    return (double)spells.rows / (double)spells.units;
}

/* How many units have every period. */
static inline size_t spells_complete(const sample *rows) {
    size_t count = 0;
    for (size_t row = 0, length; row < rows->rows; row += length) {
        length = spell_end(rows, row) - row;
        count += length == rows->periods;
    }
    return count;
}

static inline bool spells_are_balanced(const sample *rows) {
    return rows->rows == rows->units * rows->periods;
}

#endif
