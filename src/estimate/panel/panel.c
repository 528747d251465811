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

bool panel_place_units(scce_panel *panel, const size_t *pattern_of, const size_t *lengths) {
    panel->patterns = ARENA_NEW(&panel->memory, unit_pattern, panel->pattern_count);
    panel->places = ARENA_NEW(&panel->memory, size_t, panel->units);
    if (panel->memory.failed)
        return false;
    for (size_t unit = 0; unit < panel->units; unit++) {
        unit_pattern *pattern = &panel->patterns[pattern_of[unit]];
        panel->places[unit] = pattern->units++;
        pattern->rows = lengths[unit];
        pattern->width = smaller(pattern->units, LANES);
    }
    for (unit_pattern *pattern = panel->patterns; pattern < panel->patterns + panel->pattern_count;
         pattern++)
        pattern->sources = ARENA_NEW(&panel->memory, size_t, pattern->units * pattern->rows);
    if (!panel_allocate(panel))
        return false;
    for (size_t unit = 0; unit < panel->units; unit++)
        panel->places[unit] += panel->patterns[pattern_of[unit]].first_block * LANES;
    return true;
}

/* Left to itself, the compiler would make vectors across rows. */
typedef double pair
    __attribute__((vector_size(2 * sizeof(double)), aligned(sizeof(double)), may_alias));

/* Each lane's sum less the level, and then its sum of squares. */
static void sum_lanes(const double *values, size_t rows, double level, lanes *sums) {
    pair plain[LANES / 2] = {0}, squares[LANES / 2] = {0};
    for (const double *row = values; row < values + rows * LANES; row += LANES)
        UNROLLED for (size_t k = 0; k < LANES / 2; k++) {
            pair own = ((const pair *)row)[k];
            plain[k] += own - level;
            squares[k] += own * own;
        }
    memcpy(sums[0], plain, sizeof plain);
    memcpy(sums[1], squares, sizeof squares);
}

static void shift_lanes(double *restrict values, size_t rows, const double *restrict shifts) {
    for (double *row = values; row < values + rows * LANES; row += LANES)
        UNROLLED for (size_t k = 0; k < LANES / 2; k++) {
            ((pair *)row)[k] -= ((const pair *)shifts)[k];
        }
}

static void centre_series(scce_panel *panel, const unit_pattern *pattern, size_t block,
                          size_t variable) {
    double *series = panel_series(panel, pattern, block * LANES, variable),
           level = panel->levels[variable];
    size_t rows = pattern->rows, width = pattern->width,
           units = smaller(pattern->units - block * LANES, LANES);
    size_t at = (pattern->first_block + block) * panel->variables + variable;
    lanes sums[2] = {0}, shifts = {0};
    if (width == LANES)
        sum_lanes(series, rows, level, sums);
    for (size_t lane = 0; lane < units; lane++) {
        double plain = sums[0][lane], squares = sums[1][lane];
        for (size_t t = 0; width < LANES && t < rows; t++) {
            plain += series[t * width + lane] - level;
            squares += series[t * width + lane] * series[t * width + lane];
        }
        shifts[lane] = level + plain / (double)rows;
        for (size_t t = 0; width < LANES && t < rows; t++)
            series[t * width + lane] -= shifts[lane];
        panel->offsets[at][lane] = shifts[lane] - level;
        panel->rounding[at][lane] = INPUT_ROUNDING * squares;
        panel->magnitudes[variable] += squares;
    }
    if (width == LANES)
        shift_lanes(series, rows, shifts);
}

void panel_centre(scce_panel *panel) {
    for (size_t v = 0; v < panel->variables; v++) {
        panel->levels[v] = *panel_series(panel, panel->patterns, 0, v);
        for (const unit_pattern *at = panel->patterns; at < panel->patterns + panel->pattern_count;
             at++)
            for (size_t block = 0; block < blocks_for(at->units); block++)
                centre_series(panel, at, block, v);
        panel->magnitudes[v] = sqrt(panel->magnitudes[v] / (double)panel->rows);
    }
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

void panel_clear_padding(scce_panel *panel) {
    size_t rows = panel->variables * panel->periods,
           units = panel->units - (panel->blocks - 1) * LANES;
    double *block = panel->patterns->values + (panel->blocks - 1) * rows * LANES;
    uint64_t kept[LANES], row[LANES];
    for (size_t lane = 0; lane < LANES; lane++)
        kept[lane] = lane < units ? UINT64_MAX : 0;
    for (size_t t = 0; t < rows; t++, block += LANES) {
        memcpy(row, block, sizeof row);
        UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
            row[lane] &= kept[lane];
        }
        memcpy(block, row, sizeof row);
    }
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

bool panel_needs_centring(const scce_panel *panel) {
    bool found = false;
    for (size_t at = 0; at < panel->blocks * panel->variables; at++)
        found |=
            has_high_level(panel->patterns->values + at * panel->periods * LANES, panel->periods);
    return found;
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
