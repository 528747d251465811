#include "estimate/panel.h"

#include <stdlib.h>

bool panel_allocate(scce_panel *panel) {
    arena *memory = &panel->memory;
    pattern *end = panel->patterns + panel->pattern_count;
    for (pattern *group = panel->patterns; group < end; group++) {
        size_t blocks = blocks_for(group->units);
        group->first_block = panel->blocks;
        panel->blocks += blocks;
        group->values =
            ARENA_NEW(memory, double, blocks * panel->variables * group->rows * group->width);
        group->periods = ARENA_NEW(memory, size_t, group->rows);
    }
    panel->weights = ARENA_NEW(memory, lanes, panel->blocks);
    panel->offsets = ARENA_NEW(memory, lanes, panel->blocks * panel->variables);
    panel->blur = ARENA_NEW(memory, lanes, panel->blocks * panel->variables);
    panel->times = ARENA_NEW(memory, int64_t, panel->periods);
    for (pattern *group = panel->patterns; !memory->failed && group < end; group++)
        for (size_t unit = 0; unit < group->units; unit++)
            panel->weights[group->first_block + unit / LANES][unit % LANES] = 1;
    return !memory->failed;
}

scce_panel *panel_balanced(size_t variables, size_t units, size_t periods) {
    scce_panel *panel = malloc(sizeof *panel);
    if (!panel)
        return NULL;
    *panel = (scce_panel){
        .variables = variables, .units = units, .periods = periods, .pattern_count = 1};
    panel->patterns = ARENA_NEW(&panel->memory, pattern, 1);
    if (panel->patterns)
        *panel->patterns = (pattern){.rows = periods, .units = units, .width = LANES};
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

const double *panel_block(const scce_panel *panel, const pattern *group, size_t block,
                          double *scratch) {
    size_t rows = panel->variables * group->rows;
    if (group->width == LANES)
        return group->values + block * rows * LANES;
    memset(scratch, 0, rows * sizeof(lanes));
    for (size_t row = 0; row < rows; row++)
        for (size_t lane = 0; lane < group->width; lane++)
            scratch[row * LANES + lane] = group->values[row * group->width + lane];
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
