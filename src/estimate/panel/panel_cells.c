/* From some cells of a drawn panel to patterns and blocks. */
#include "base/hash_map.h"
#include "estimate/panel/panel.h"

#include <stdlib.h>

/* By unit of the new panel. */
typedef struct {
    size_t *origins, *pattern_of, *lengths;
} kept_units;

static hash pattern_key(const bool *is_kept, size_t periods, size_t *length) {
    hash key = {0, 0};
    *length = 0;
    for (size_t first = 0; first < periods; first += 64) {
        uint64_t bits = 0;
        for (size_t t = first; t < smaller(first + 64, periods); t++) {
            bits = 2 * bits + is_kept[t];
            *length += is_kept[t];
        }
        key = hash_word(key, bits);
    }
    return key;
}

static bool find_patterns(const panel_cells *chosen, const kept_units *kept, scce_panel *panel) {
    size_t periods = chosen->whole->periods, length = 0, pattern = 0;
    hash_map seen = {0};
    for (size_t unit = 0; unit < chosen->whole->units && pattern != NOT_FOUND; unit++) {
        const bool *own = chosen->is_kept + unit * periods;
        if (!unit || memcmp(own, own - periods, periods * sizeof *own) != 0) {
            hash key = pattern_key(own, periods, &length);
            pattern = length ? hash_map_add(&seen, key) : 0;
        }
        kept->origins[panel->units] = unit;
        kept->pattern_of[panel->units] = pattern;
        kept->lengths[panel->units] = length;
        panel->units += length > 0;
        panel->rows += length;
    }
    panel->pattern_count = seen.count;
    hash_map_free(&seen);
    return pattern != NOT_FOUND && panel_place_units(panel, kept->pattern_of, kept->lengths);
}

/* The patterns list their periods by their numbers in the whole, until those are renumbered. */
static void copy_unit(const panel_cells *chosen, size_t origin, size_t first_row,
                      const scce_panel *panel, const unit_pattern *pattern, size_t member) {
    const scce_panel *whole = chosen->whole;
    size_t rows = pattern->rows, width = pattern->width, *periods = pattern->periods;
    for (size_t t = 0, row = 0; !member && row < rows; t++) {
        periods[row] = t;
        row += chosen->is_kept[origin * whole->periods + t];
    }
    for (size_t row = 0, *sources = pattern->sources + member * rows; row < rows; row++)
        sources[row] = first_row + row;
    for (size_t v = 0; v < panel->variables; v++) {
        const double *from =
            panel_series(whole, whole->patterns, origin, chosen->first_variable + v);
        double *to = panel_series(panel, pattern, member, v);
#pragma GCC unroll 4
        for (size_t row = 0; row < rows; row++)
            to[row * width] = from[periods[row] * LANES];
    }
}

static bool arrange(const panel_cells *chosen, scce_panel *panel, arena *scratch) {
    const scce_panel *whole = chosen->whole;
    size_t *numbers = ARENA_NEW(scratch, size_t, whole->periods);
    kept_units kept = {ARENA_NEW(scratch, size_t, whole->units),
                       ARENA_NEW(scratch, size_t, whole->units),
                       ARENA_NEW(scratch, size_t, whole->units)};
    for (size_t t = 0; t < whole->periods && !scratch->failed; t++) {
        numbers[t] = panel->periods;
        panel->periods += chosen->times[t] >= 0;
    }
    if (scratch->failed || !find_patterns(chosen, &kept, panel))
        return false;
    for (size_t unit = 0, row = 0; unit < panel->units; row += kept.lengths[unit++]) {
        const unit_pattern *pattern = &panel->patterns[kept.pattern_of[unit]];
        copy_unit(chosen, kept.origins[unit], row, panel, pattern,
                  panel->places[unit] - pattern->first_block * LANES);
    }
    for (size_t t = 0; t < whole->periods; t++)
        if (chosen->times[t] >= 0)
            panel->times[numbers[t]] = chosen->times[t];
    for (const unit_pattern *at = panel->patterns; at < panel->patterns + panel->pattern_count;
         at++)
        for (size_t row = 0; row < at->rows; row++)
            at->periods[row] = numbers[at->periods[row]];
    panel_centre(panel);
    return true;
}

scce_panel *panel_from_cells(const panel_cells *chosen) {
    scce_panel *panel = malloc(sizeof *panel);
    if (!panel)
        return NULL;
    arena scratch = {0};
    *panel = (scce_panel){.variables = chosen->variables};
    bool arranged = arrange(chosen, panel, &scratch);
    arena_free(&scratch);
    if (!arranged)
        scce_panel_free(panel);
    return arranged ? panel : NULL;
}
