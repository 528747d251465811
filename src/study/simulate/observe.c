#include "study/simulate/observe.h"

#include "study/simulate/stages.h"

void observer_init(observer *seen, const sampler *source, arena *memory) {
    const scce_panel *drawn = source->panel;
    *seen = (observer){
        .source = source,
        .is_seen = ARENA_NEW(memory, bool, drawn->rows),
        .unit = ARENA_NEW(memory, size_t, drawn->rows),
        .period_rows = ARENA_NEW(memory, size_t, drawn->periods),
        .time = ARENA_NEW(memory, int64_t, drawn->rows),
        .factors = ARENA_NEW(memory, double, source->compiled.factor_count * drawn->periods)};
    for (size_t v = 0; v < drawn->variables; v++)
        seen->columns[v] = ARENA_NEW(memory, double, drawn->rows);
}

void observer_free(observer *seen) {
    for (size_t k = 0; k < COUNT_OF(seen->panels); k++) {
        scce_panel_free(seen->panels[k]);
        seen->panels[k] = NULL;
    }
    arena_free(&seen->arranged);
}

static const double *drawn_series(const scce_panel *drawn, size_t unit, size_t variable) {
    return drawn->patterns->values +
           (unit / LANES * drawn->variables + variable) * drawn->periods * LANES + unit % LANES;
}

/* Where the data have gaps, a cell without a value is just not observed. */
static bool mark_unit(observer *seen, size_t unit, bool *is_seen) {
    const scce_panel *drawn = seen->source->panel;
    const staging *ahead = seen->source->compiled.ahead;
    const double *mask =
        ahead->mask ? ahead->mask->values + (unit + 1) * ahead->periods - drawn->periods : NULL;
    size_t undecided = 0, neither = 0;
    memset(is_seen, true, drawn->periods * sizeof *is_seen);
    for (size_t t = 0; mask && t < drawn->periods; t++) {
        is_seen[t] = fabs(mask[t]) > 0;
        undecided += isnan(mask[t]) != 0;
        neither += is_seen[t] & (mask[t] != 1);
    }
    for (size_t v = 0; ahead->has_gaps && v < drawn->variables; v++)
        for (size_t t = 0; t < drawn->periods; t++)
            is_seen[t] &= !isnan(drawn_series(drawn, unit, v)[t * LANES]);
    seen->is_binary &= !neither;
    return !undecided || ahead->has_gaps;
}

static bool take_unit(observer *seen, size_t unit, const bool *is_seen) {
    const scce_panel *drawn = seen->source->panel;
    size_t first = seen->rows, end = first, wild = 0;
    for (size_t t = 0; t < drawn->periods; t++) {
        seen->unit[end] = seen->units;
        seen->time[end] = (int64_t)t;
        seen->period_rows[t] += is_seen[t];
        end += is_seen[t];
    }
    for (size_t v = 0; v < drawn->variables; v++) {
        const double *series = drawn_series(drawn, unit, v);
        for (size_t row = first; row < end; row++) {
            seen->columns[v][row] = series[seen->time[row] * LANES];
            wild += !(fabs(seen->columns[v][row]) < LARGEST_VALUE);
        }
    }
    seen->rows = end;
    seen->units += end > first;
    return !wild;
}

static bool take_factors(observer *seen) {
    const program *compiled = &seen->source->compiled;
    size_t periods = seen->source->panel->periods;
    double *next = seen->factors;
    bool finite = true;
    for (size_t k = 0; k < compiled->factor_count * periods; k++)
        if (seen->period_rows[k % periods])
            finite &= fabs(*next++ = compiled->factors[k]) < LARGEST_VALUE;
    return finite;
}

bool observer_choose(observer *seen) {
    const scce_panel *drawn = seen->source->panel;
    bool finite = seen->is_binary = true;
    seen->rows = seen->units = 0;
    memset(seen->period_rows, 0, drawn->periods * sizeof *seen->period_rows);
    for (size_t unit = 0; unit < drawn->units; unit++) {
        bool *is_seen = seen->is_seen + unit * drawn->periods;
        finite &= mark_unit(seen, unit, is_seen);
        finite &= take_unit(seen, unit, is_seen);
    }
    return take_factors(seen) && finite;
}

/* A fit counts time in the largest step that divides every gap between its periods. */
static void count_time_in_steps(observer *seen) {
    size_t spacing = 0, first = (size_t)seen->time[0];
    for (size_t t = 0; t < seen->source->panel->periods && spacing != 1; t++)
        for (size_t gap = seen->period_rows[t] ? larger(t, first) - smaller(t, first) : 0; gap;) {
            size_t rest = spacing % gap;
            spacing = gap;
            gap = rest;
        }
    for (size_t row = 0; spacing > 1 && row < seen->rows; row++)
        seen->time[row] /= (int64_t)spacing;
}

bool observer_arrange(observer *seen) {
    const design *dgp = seen->source->dgp;
    const size_t counts[] = {dgp->regressors + 1, dgp->outside_count};
    observer_free(seen);
    count_time_in_steps(seen);
    for (size_t k = 0; k < COUNT_OF(counts); k++)
        if (counts[k] &&
            panel_from_rows(&seen->panels[k], seen->rows, seen->unit, seen->time, counts[k],
                            (const double *const *)seen->columns + k * counts[0]))
            return false;
    if (!averages_init(&seen->means, &seen->arranged, seen->panels[0]))
        return false;
    averages_compute(&seen->means, (const lanes *)seen->panels[0]->weights);
    seen->input = (estimator_input){seen->panels[0],
                                    seen->panels[1],
                                    {seen->factors, seen->source->compiled.factor_count},
                                    &seen->means};
    return true;
}

void observer_hide(const observer *seen, const tap *copy) {
    const scce_panel *drawn = seen->source->panel;
    for (size_t unit = 0; unit < drawn->units; unit++)
        for (size_t t = 0; t < drawn->periods; t++)
            if (!seen->is_seen[unit * drawn->periods + t])
                copy->target[unit * copy->unit_step + t * copy->period_step] = NAN;
}
