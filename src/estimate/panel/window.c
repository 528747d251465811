#include "estimate/panel/window.h"

period_range periods_choose(const int64_t *times, const size_t *reach, size_t periods, size_t lags,
                            sample_part part) {
    period_range all = {times, lags, reach ? 0 : smaller(lags, periods), periods, 0, reach};
    all.count = times ? 0 : all.end - all.first;
    for (size_t t = all.first; times && t < periods; t++)
        all.count += periods_include(&all, t);
    if (part == WHOLE_SAMPLE)
        return all;
    size_t early = (all.count + 1) / 2, middle = times ? all.first : all.first + early;
    for (size_t found = 0; times && found < early; middle++)
        found += periods_include(&all, middle);
    return part == FIRST_HALF
               ? (period_range){times, lags, all.first, middle, early, reach}
               : (period_range){times, lags, middle, periods, all.count - early, reach};
}

/* `numbers` gives each period of the whole its number in the window. */
static unit_pattern cut_pattern(arena *memory, const window *made, const unit_pattern *whole,
                                const size_t *numbers) {
    unit_pattern part = *whole;
    size_t series = blocks_for(part.units) * made->whole->variables;
    part.rows = 0;
    for (size_t row = 0; row < whole->rows; row++)
        part.rows += periods_include(&made->range, whole->periods[row]);
    part.periods = ARENA_NEW(memory, size_t, part.rows);
    part.values = ARENA_NEW(memory, double, series *part.rows *part.width);
    part.sources = whole->sources ? ARENA_NEW(memory, size_t, part.units * part.rows) : NULL;
    for (size_t row = 0, t = 0; row < whole->rows && !memory->failed; row++) {
        if (!periods_include(&made->range, whole->periods[row]))
            continue;
        for (size_t unit = 0; part.sources && unit < part.units; unit++)
            part.sources[unit * part.rows + t] = whole->sources[unit * whole->rows + row];
        part.periods[t++] = numbers[whole->periods[row]];
    }
    return part;
}

window *window_create(arena *memory, const scce_panel *whole, period_range range) {
    window *made = ARENA_NEW(memory, window, 1);
    size_t *numbers = ARENA_NEW(memory, size_t, whole->periods);
    if (memory->failed)
        return NULL;
    *made = (window){*whole, whole, range, ARENA_NEW(memory, size_t, range.count)};
    scce_panel *panel = &made->panel;
    panel->memory = (arena){0};
    panel->times = ARENA_NEW(memory, int64_t, range.count);
    panel->patterns = ARENA_NEW(memory, unit_pattern, whole->pattern_count);
    panel->periods = panel->pattern_count = 0;
    for (size_t t = 0; t < whole->periods && !memory->failed; t++)
        if (periods_include(&range, t)) {
            made->periods[panel->periods] = t;
            panel->times[panel->periods] = whole->times[t];
            numbers[t] = panel->periods++;
        }
    for (size_t g = 0; g < whole->pattern_count && !memory->failed; g++) {
        unit_pattern *next = &panel->patterns[panel->pattern_count];
        *next = cut_pattern(memory, made, &whole->patterns[g], numbers);
        panel->pattern_count += next->rows > 0;
    }
    return memory->failed ? NULL : made;
}

static void copy_pattern(const window *made, const unit_pattern *part, const unit_pattern *whole) {
    size_t series_count = blocks_for(part->units) * made->whole->variables;
    for (size_t t = 0, row = 0, run; t < part->rows; t += run, row += run) {
        while (!periods_include(&made->range, whole->periods[row]))
            row++;
        for (run = 1;
             t + run < part->rows && periods_include(&made->range, whole->periods[row + run]);)
            run++;
        for (size_t series = 0; series < series_count; series++)
            memcpy(part->values + (series * part->rows + t) * part->width,
                   whole->values + (series * whole->rows + row) * part->width,
                   run * part->width * sizeof(double));
    }
}

void window_copy(window *part) {
    const unit_pattern *source = part->whole->patterns;
    for (size_t g = 0; g < part->panel.pattern_count; g++) {
        while (source->first_block != part->panel.patterns[g].first_block)
            source++;
        copy_pattern(part, &part->panel.patterns[g], source);
    }
}
