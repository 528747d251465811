#include "estimate/panel/panel.h"

#include <math.h>
#include <stdlib.h>

bool panel_allocate(scce_panel *panel) {
    arena *memory = &panel->memory;
    unit_pattern *end = panel->patterns + panel->pattern_count;
    for (unit_pattern *pattern = panel->patterns; pattern < end; pattern++) {
        size_t blocks = blocks_for(pattern->units);
        pattern->first_block = panel->blocks;
        panel->blocks += blocks;
        pattern->values =
            ARENA_NEW(memory, double, blocks * panel->variables * pattern->rows * pattern->width);
        pattern->periods = ARENA_NEW(memory, size_t, pattern->rows);
    }
    panel->weights = ARENA_NEW(memory, lanes, panel->blocks);
    panel->offsets = ARENA_NEW(memory, lanes, panel->blocks * panel->variables);
    panel->rounding = ARENA_NEW(memory, lanes, panel->blocks * panel->variables);
    panel->times = ARENA_NEW(memory, int64_t, panel->periods);
    for (unit_pattern *pattern = panel->patterns; !memory->failed && pattern < end; pattern++)
        for (size_t unit = 0; unit < pattern->units; unit++)
            panel->weights[pattern->first_block + unit / LANES][unit % LANES] = 1;
    return !memory->failed;
}

scce_panel *panel_balanced(size_t variables, size_t units, size_t periods) {
    scce_panel *panel = malloc(sizeof *panel);
    if (!panel)
        return NULL;
    *panel = (scce_panel){.variables = variables,
                          .units = units,
                          .periods = periods,
                          .rows = units * periods,
                          .pattern_count = 1};
    panel->patterns = ARENA_NEW(&panel->memory, unit_pattern, 1);
    if (panel->patterns)
        *panel->patterns = (unit_pattern){.rows = periods, .units = units, .width = LANES};
    if (!panel->patterns || !panel_allocate(panel)) {
        scce_panel_free(panel);
        return NULL;
    }
    for (size_t t = 0; t < periods; t++) {
        panel->patterns->periods[t] = t;
        panel->times[t] = (int64_t)t + 1;
    }
    return panel;
}

/* A level of under 100 times the series' movement costs its moments at most four digits. Three
 * periods are enough to tell, and a pass over every series would slow every study. */
static bool has_high_level(const double *series, size_t periods) {
    const double *middle = series + periods / 2 * LANES, *last = series + (periods - 1) * LANES;
    lanes excess;
    for (size_t lane = 0; lane < LANES; lane++) {
        double movement = fabs(middle[lane] - series[lane]) + fabs(last[lane] - series[lane]);
        excess[lane] = fabs(series[lane]) > 100 * movement ? 1 : 0;
    }
    return lanes_sum(excess) > 0;
}

static void centre(double *restrict series, size_t periods, double *restrict means,
                   double *restrict rounding) {
    for (size_t t = 0; t < periods; t++)
        for (size_t lane = 0; lane < LANES; lane++)
            means[lane] += series[t * LANES + lane] - series[lane];
    for (size_t lane = 0; lane < LANES; lane++) {
        means[lane] = series[lane] + means[lane] / (double)periods;
        rounding[lane] = INPUT_ROUNDING * (double)periods * means[lane] * means[lane];
    }
    for (size_t t = 0; t < periods; t++)
        for (size_t lane = 0; lane < LANES; lane++)
            series[t * LANES + lane] -= means[lane];
}

void panel_centre_block(scce_panel *panel, size_t block) {
    for (size_t at = block * panel->variables; at < (block + 1) * panel->variables; at++) {
        double *series = panel->patterns->values + at * panel->periods * LANES;
        memset(panel->offsets[at], 0, sizeof(lanes));
        memset(panel->rounding[at], 0, sizeof(lanes));
        if (has_high_level(series, panel->periods))
            centre(series, panel->periods, panel->offsets[at], panel->rounding[at]);
    }
}

const double *panel_block(const scce_panel *panel, const unit_pattern *pattern, size_t block,
                          double *scratch) {
    size_t rows = panel->variables * pattern->rows;
    if (pattern->width == LANES)
        return pattern->values + block * rows * LANES;
    memset(scratch, 0, rows * sizeof(lanes));
    for (size_t row = 0; row < rows; row++)
        for (size_t lane = 0; lane < pattern->width; lane++)
            scratch[row * LANES + lane] = pattern->values[row * pattern->width + lane];
    return scratch;
}

void scce_panel_free(scce_panel *panel) {
    if (panel)
        arena_free(&panel->memory);
    free(panel);
}

size_t scce_panel_units(const scce_panel *panel) {
    return panel->units;
}

size_t scce_panel_periods(const scce_panel *panel) {
    return panel->periods;
}

const int64_t *scce_panel_times(const scce_panel *panel) {
    return panel->times;
}
