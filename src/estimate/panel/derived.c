#include "estimate/panel/derived.h"

/* What is subtracted across units leaves eight digits of the data, or sixteen of their squares. */
static const double subtraction_noise = 1e-16;

scce_panel *derived_create(arena *memory, const scce_panel *source) {
    scce_panel *panel = ARENA_NEW(memory, scce_panel, 1);
    unit_pattern *patterns = ARENA_NEW(memory, unit_pattern, source->pattern_count);
    if (memory->failed)
        return NULL;
    *panel = *source;
    panel->memory = (arena){0};
    panel->patterns = patterns;
    panel->offsets = ARENA_NEW(memory, lanes, panel->blocks * panel->variables);
    panel->rounding = ARENA_NEW(memory, lanes, panel->blocks * panel->variables);
    memset(panel->levels, 0, sizeof panel->levels);
    for (size_t g = 0; g < source->pattern_count; g++) {
        unit_pattern *own = &patterns[g];
        *own = source->patterns[g];
        own->values = ARENA_NEW(memory, double,
                                blocks_for(own->units) * panel->variables * own->rows * own->width);
    }
    return memory->failed ? NULL : panel;
}

/* With the width known, the sums stay in registers. */
static inline __attribute__((always_inline)) void
copy_series(double *restrict out, const double *restrict in, size_t rows, size_t width,
            bool centred, const lanes given, lanes squares) {
    lanes shifts, sums = {0};
    memcpy(shifts, given, sizeof shifts);
    for (size_t t = 0; centred && t < rows; t++)
        UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
            shifts[lane] -= lane < width ? in[t * width + lane] : 0;
        }
    for (size_t lane = 0; centred && lane < LANES; lane++)
        shifts[lane] /= (double)rows;
    for (size_t t = 0; t < rows; t++, in += width, out += width)
        UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
            if (lane < width) {
                out[lane] = in[lane] + shifts[lane];
                sums[lane] += in[lane] * in[lane];
            }
        }
    memcpy(squares, sums, sizeof sums);
}

static void copy_block(scce_panel *panel, const scce_panel *source, size_t g, size_t block,
                       level_kept kept) {
    const unit_pattern *pattern = &source->patterns[g];
    size_t own = pattern->first_block + block;
    for (size_t v = 0, at = own * panel->variables; v < panel->variables; v++, at++) {
        lanes shifts = {0}, squares = {0};
        for (size_t lane = 0; kept >= LEVEL_RELATIVE && lane < LANES; lane++)
            shifts[lane] =
                source->weights[own][lane] *
                (source->offsets[at][lane] + (kept == LEVEL_TRUE ? source->levels[v] : 0));
        double *out = unit_series(panel, &panel->patterns[g], block * LANES, v);
        const double *in = unit_series(source, pattern, block * LANES, v);
        if (pattern->width == LANES)
            copy_series(out, in, pattern->rows, LANES, kept == LEVEL_NONE, shifts, squares);
        else
            copy_series(out, in, pattern->rows, pattern->width, kept == LEVEL_NONE, shifts,
                        squares);
        for (size_t lane = 0; lane < LANES; lane++)
            panel->rounding[at][lane] =
                source->rounding[at][lane] + subtraction_noise * squares[lane];
    }
}

void derived_copy(scce_panel *panel, const scce_panel *source, level_kept kept) {
    for (size_t g = 0; g < source->pattern_count; g++)
        for (size_t block = 0; block < blocks_for(source->patterns[g].units); block++)
            copy_block(panel, source, g, block, kept);
}

void derived_subtract(scce_panel *panel, const double *series) {
    for (const unit_pattern *at = panel->patterns; at < panel->patterns + panel->pattern_count;
         at++)
        for (size_t member = 0; member < at->units; member += LANES)
            for (size_t v = 0; v < panel->variables; v++) {
                double *values = unit_series(panel, at, member, v);
                size_t units = smaller(LANES, at->units - member);
                for (size_t t = 0; t < at->rows; t++, values += at->width) {
                    double common = series[v * panel->periods + at->periods[t]];
                    for (size_t lane = 0; lane < units; lane++)
                        values[lane] -= common;
                }
            }
}
