/* A panel in blocks of eight units: block[variable][row][lane], with y as variable 0. */
#ifndef SCCE_PANEL_PANEL_H
#define SCCE_PANEL_PANEL_H

#include "algebra/lanes.h"

#include <math.h>

/* Squares and their sums stay finite below this. */
#define LARGEST_VALUE 1e140

/* Data are taken to carry eleven digits, so this share of a sum of squares may be rounding. */
#define INPUT_ROUNDING 1e-22

static inline bool values_are_finite(const double *values, size_t count) {
    bool finite = true;
    for (size_t i = 0; i < count; i++)
        finite &= fabs(values[i]) < LARGEST_VALUE;
    return finite;
}

/* The units observed in the same periods. A balanced panel has one pattern. */
typedef struct {
    size_t rows, units, first_block;
    size_t *periods; /* of each row */
    size_t width;    /* lanes stored: fewer than eight keeps rare patterns small */
    double *values;
    size_t *sources; /* [unit][row]: the caller's row numbers. A drawn panel needs none */
} unit_pattern;

struct scce_panel {
    arena memory;
    size_t variables, units, periods, rows, blocks, pattern_count;
    unit_pattern *patterns;
    int64_t *times;
    lanes *weights; /* [block]: 1 for a unit, 0 for padding */

    /* Drawn or read, a value is levels[variable] + offsets[block][variable] + the stored value, and
     * the stored one has no level large enough to cost digits. */
    double levels[MOST_VARIABLES], magnitudes[MOST_VARIABLES];
    lanes *offsets;
    lanes *rounding; /* [block][variable]: a sum of squares this small is the input's rounding */
    size_t *places;  /* [unit]: block * LANES + lane. Likewise */
};

static inline size_t panel_place(const scce_panel *panel, size_t unit) {
    return panel->places ? panel->places[unit] : unit;
}

/* A number below the panel's `rows`, and different for each observation. */
static inline size_t pattern_source(const unit_pattern *pattern, size_t member, size_t row) {
    size_t own = member * pattern->rows + row;
    return pattern->sources ? pattern->sources[own] : own;
}

/* Completes a panel whose sizes and whose patterns' rows, units and widths are set. */
bool panel_allocate(scce_panel *panel);

/* Sizes the patterns of a panel whose units have theirs, each numbered by its first unit and with
 * `lengths` rows. Then allocates it, and gives each unit its place. */
bool panel_place_units(scce_panel *panel, const size_t *pattern_of, const size_t *lengths);

/* Where a unit's values of a variable go, `width` apart. */
static inline double *panel_series(const scce_panel *panel, const unit_pattern *pattern,
                                   size_t member, size_t variable) {
    size_t series = member / LANES * panel->variables + variable;
    return pattern->values + series * pattern->rows * pattern->width + member % LANES;
}

/* Once the values are there as given: takes out the levels and each unit's means. */
void panel_centre(scce_panel *panel);

/* As scce_panel_create, from valid arguments. The same rows give the same patterns and places. */
scce_status panel_from_rows(scce_panel **panel, size_t rows, const size_t *unit,
                            const int64_t *time, size_t variables, const double *const *columns);

/* Some cells of a balanced panel that was not centred. */
typedef struct {
    const scce_panel *whole;
    size_t first_variable, variables;
    const bool *is_kept;  /* [unit][period]; at least one is */
    const int64_t *times; /* by period; below 0 where no cell is kept */
} panel_cells;

/* What panel_from_rows makes of those rows, but faster. NULL without memory. */
scce_panel *panel_from_cells(const panel_cells *chosen);

/* A balanced panel of zeros, to be drawn into. */
scce_panel *panel_balanced(size_t variables, size_t units, size_t periods);

/* After drawing the last block: puts zeros in the lanes that have no unit. */
void panel_clear_padding(scce_panel *panel);

/* After drawing a block: centres those of its series whose level would cost digits. */
void panel_centre_block(scce_panel *panel, size_t block);
bool panel_needs_centring(const scce_panel *panel);

/* A pattern's block, counted from its first. Narrow patterns are widened into `scratch`. */
const double *panel_block(const scce_panel *panel, const unit_pattern *pattern, size_t block,
                          double *scratch);

#endif
