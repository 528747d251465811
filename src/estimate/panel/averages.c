#include "estimate/panel/averages.h"

bool averages_init(averages *means, arena *memory, const scce_panel *panel) {
    size_t values = panel->variables * panel->periods;
    *means = (averages){.panel = panel,
                        .series = ARENA_NEW(memory, double, values),
                        .counts = ARENA_NEW(memory, double, panel->periods),
                        .sums = ARENA_NEW(memory, double, values *LANES),
                        .scratch = ARENA_NEW(memory, double, values *LANES)};
    return !memory->failed;
}

void averages_start(averages *means) {
    memset(means->series, 0, means->panel->variables * means->panel->periods * sizeof(double));
    memset(means->counts, 0, means->panel->periods * sizeof(double));
}

void averages_add(averages *means, const unit_pattern *pattern, size_t first,
                  const lanes *weights) {
    static const lanes ones = {1, 1, 1, 1, 1, 1, 1, 1};
    term terms[1 + AVERAGED_AT_ONCE] = {{ones, means->sums}};
    size_t count = first > 0;
    for (size_t block = first;
         block < smaller(first + AVERAGED_AT_ONCE, blocks_for(pattern->units)); block++)
        terms[count++] = (term){weights[pattern->first_block + block],
                                panel_block(means->panel, pattern, block, means->scratch)};
    kernels_chosen()->combine(means->sums, means->panel->variables * pattern->rows, terms, 0,
                              count);
}

void averages_fold(averages *means, const unit_pattern *pattern, const lanes *weights) {
    const scce_panel *panel = means->panel;
    size_t end = pattern->first_block + blocks_for(pattern->units);
    double count = 0;
    for (size_t block = pattern->first_block; block < end; block++)
        count += lanes_sum(weights[block]);
    for (size_t t = 0; t < pattern->rows; t++)
        means->counts[pattern->periods[t]] += count;
    for (size_t variable = 0; variable < panel->variables; variable++) {
        lanes offsets = {0};
        for (size_t block = pattern->first_block; block < end; block++)
            for (size_t lane = 0; lane < LANES; lane++)
                offsets[lane] += weights[block][lane] *
                                 panel->offsets[block * panel->variables + variable][lane];
        double offset = lanes_sum(offsets), *series = means->series + variable * panel->periods;
        const double *sums = means->sums + variable * pattern->rows * LANES;
        for (size_t t = 0; t < pattern->rows; t++)
            series[pattern->periods[t]] += lanes_sum(sums + t * LANES) + offset;
    }
}

void averages_finish(averages *means) {
    size_t periods = means->panel->periods;
    for (size_t t = 0; t < periods; t++) {
        double share = means->counts[t] > 0 ? 1 / means->counts[t] : 0;
        for (size_t variable = 0; variable < means->panel->variables; variable++)
            means->series[variable * periods + t] *= share;
    }
}

void averages_compute(averages *means, const lanes *weights) {
    const scce_panel *panel = means->panel;
    averages_start(means);
    for (size_t g = 0; g < panel->pattern_count; g++) {
        const unit_pattern *pattern = &panel->patterns[g];
        for (size_t block = 0; block < blocks_for(pattern->units); block += AVERAGED_AT_ONCE)
            averages_add(means, pattern, block, weights);
        averages_fold(means, pattern, weights);
    }
    averages_finish(means);
}

void averages_extend(const lead_in *earlier, const averages *means, size_t first_variable,
                     const lanes *weights, double *counts, double *out) {
    const scce_panel *panel = means->panel;
    size_t periods = earlier->periods;
    memset(counts, 0, periods * sizeof *counts);
    memset(out, 0, panel->variables * periods * sizeof *out);
    for (const lead_in_row *at = earlier->rows; at < earlier->rows + earlier->row_count; at++) {
        size_t place = panel_place(panel, at->unit);
        double weight = weights[place / LANES][place % LANES];
        counts[at->period] += weight;
        for (size_t v = 0; v < panel->variables; v++)
            out[v * periods + at->period] +=
                weight * (at->values[first_variable + v] - panel->levels[v]);
    }
    for (size_t v = 0; v < panel->variables; v++, out += periods) {
        for (size_t t = 0; t < periods; t++)
            out[t] = counts[t] > 0 ? out[t] / counts[t] : NAN;
        for (size_t t = 0; t < panel->periods; t++)
            if (means->counts[t] > 0)
                out[earlier->places[t]] = means->series[v * panel->periods + t];
    }
}

scce_status scce_panel_averages(const scce_panel *panel, size_t variable, double *out) {
    if (!panel || !out || variable >= panel->variables)
        return SCCE_BAD_ARGUMENT;
    arena memory = {0};
    averages means;
    bool made = averages_init(&means, &memory, panel);
    if (made)
        averages_compute(&means, (const lanes *)panel->weights);
    for (size_t t = 0; made && t < panel->periods; t++)
        out[t] = means.series[variable * panel->periods + t] + panel->levels[variable];
    arena_free(&memory);
    return made ? SCCE_OK : SCCE_NO_MEMORY;
}
