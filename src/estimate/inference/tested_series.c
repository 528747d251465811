#include "estimate/inference/tested_series.h"

#include "estimate/regression/by_unit.h"

void series_init(tested_series *series, arena *memory, const scce_panel *panel) {
    size_t block = panel->periods * LANES;
    *series = (tested_series){.panel = panel,
                              .groups = ARENA_NEW(memory, series_group, panel->pattern_count),
                              .values = ARENA_NEW(memory, double, panel->rows),
                              .block = ARENA_NEW(memory, double, block),
                              .widened = ARENA_NEW(memory, double, block * panel->variables)};
}

/* One block's series. */
typedef struct {
    const double *values; /* [row][lane] */
    const double *used;
    lanes noise; /* a sum of squares this small is rounding */
} series_block;

typedef struct source {
    series_block (*read)(const struct source *from, const unit_pattern *pattern, size_t block);
    tested_series *series;
    const scce_panel *panel;
    const regression *result;
    size_t variable;
    bool own_slopes;
} source;

static void add_block(tested_series *series, series_group *group, const series_block *found) {
    const double *values = found->values;
    lanes means = {0}, squares = {0};
    for (size_t t = 0; t < group->rows; t++)
        UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
            means[lane] += values[t * LANES + lane];
        }
    for (size_t lane = 0; lane < LANES; lane++)
        means[lane] /= (double)group->rows;
    for (size_t t = 0; t < group->rows; t++)
        UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
            double value = values[t * LANES + lane] - means[lane];
            squares[lane] += value * value;
        }
    for (size_t lane = 0; lane < LANES; lane++) {
        series->offered += found->used[lane] != 0;
        if (!found->used[lane] || !(squares[lane] > found->noise[lane]))
            continue;
        double *own = group->values + group->units++ * group->rows;
        for (size_t t = 0; t < group->rows; t++)
            own[t] = values[t * LANES + lane] - means[lane];
    }
}

static void fill(const source *from) {
    tested_series *series = from->series;
    double *next = series->values;
    series->group_count = series->units = series->offered = 0;
    for (size_t g = 0; g < from->panel->pattern_count; g++) {
        const unit_pattern *pattern = &from->panel->patterns[g];
        series_group group = {pattern->periods, pattern->rows, 0, next};
        for (size_t block = 0; block < blocks_for(pattern->units); block++) {
            series_block found = from->read(from, pattern, block);
            add_block(series, &group, &found);
        }
        next += group.units * group.rows;
        series->units += group.units;
        if (group.units)
            series->groups[series->group_count++] = group;
    }
}

/* What is left of a variable, whose squares are given, is rounding below this. */
static void find_noise(const scce_panel *panel, size_t block, size_t variable, const lanes squares,
                       lanes noise) {
    for (size_t lane = 0; lane < LANES; lane++)
        noise[lane] = EXACT_SHARE_OF_SQUARES * squares[lane] +
                      panel->rounding[block * panel->variables + variable][lane];
}

static series_block read_variable(const source *from, const unit_pattern *pattern, size_t block) {
    const scce_panel *panel = from->panel;
    size_t at = pattern->first_block + block;
    series_block found = {.values = panel_block(panel, pattern, block, from->series->widened) +
                                    from->variable * pattern->rows * LANES,
                          .used = panel->weights[at]};
    lanes squares;
    kernels_chosen()->moments(squares, NULL, found.values, 1, pattern->rows, pattern->rows);
    find_noise(panel, at, from->variable, squares, found.noise);
    return found;
}

void series_of_variable(tested_series *series, size_t variable) {
    fill(&(source){read_variable, series, series->panel, .variable = variable});
}

static series_block read_residuals(const source *from, const unit_pattern *pattern, size_t block) {
    size_t at = pattern->first_block + block;
    series_block found = {.values = from->series->block, .used = from->result->used[at]};
    regression_errors(from->result, pattern, block, from->series->block);
    find_noise(from->panel, at, 0,
               from->result->work->gram[at * pair_count(from->panel->variables)], found.noise);
    return found;
}

void series_of_residuals(tested_series *series, const regression *result) {
    fill(&(source){read_residuals, series, result->work->panel, .result = result});
}

static series_block read_with_factors(const source *from, const unit_pattern *pattern,
                                      size_t block) {
    series_block found = read_variable(from, pattern, block);
    (from->own_slopes ? regression_own_errors : regression_common_errors)(
        from->result, pattern, block, found.values, from->series->block);
    found.values = from->series->block;
    found.used = from->result->used[pattern->first_block + block];
    return found;
}

void series_with_factors(tested_series *series, const estimate *subject, bool own_slopes) {
    const workspace *work = subject->work->source ? subject->work->source : subject->work;
    fill(&(source){read_with_factors, series, work->panel, subject->fitted, 0, own_slopes});
}
