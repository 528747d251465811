#include "study/simulate/observe.h"

#include "study/simulate/stages.h"

void observer_init(observer *seen, const sampler *source, arena *memory) {
    const scce_panel *drawn = source->panel;
    *seen = (observer){
        .source = source,
        .is_seen = ARENA_NEW(memory, bool, drawn->rows),
        .has_period = ARENA_NEW(memory, bool, drawn->periods),
        .times = ARENA_NEW(memory, int64_t, drawn->periods),
        .factors = ARENA_NEW(memory, double, source->compiled.factor_count * drawn->periods)};
}

void observer_free(observer *seen) {
    for (size_t k = 0; k < COUNT_OF(seen->panels); k++) {
        scce_panel_free(seen->panels[k]);
        seen->panels[k] = NULL;
    }
    arena_free(&seen->arranged);
}

/* NULL without `observed`. */
static const double *mask_of(const observer *seen, size_t unit) {
    const staging *ahead = seen->source->compiled.ahead;
    return ahead->mask
               ? ahead->mask->values + (unit + 1) * ahead->periods - seen->source->panel->periods
               : NULL;
}

/* False if `observed` is not a number somewhere. */
static bool apply_mask(const double *restrict mask, bool *restrict is_seen, size_t periods) {
    bool undecided = false;
    for (size_t t = 0; t < periods; t++) {
        is_seen[t] = fabs(mask[t]) > 0;
        undecided |= isnan(mask[t]);
    }
    return !undecided;
}

/* Where the data have gaps, a cell without a value is just not observed. */
static bool check_values(const observer *seen, size_t unit, bool *is_seen) {
    const scce_panel *drawn = seen->source->panel;
    bool has_gaps = seen->source->compiled.ahead->has_gaps, finite = true;
    for (size_t t = 0; t < drawn->periods; t++) {
        bool is_wild = false;
        for (size_t v = 0; v < drawn->variables; v++) {
            double own = panel_series(drawn, drawn->patterns, unit, v)[t * LANES];
            is_seen[t] &= !(has_gaps && isnan(own));
            is_wild |= !(fabs(own) < LARGEST_VALUE);
        }
        finite &= !(is_wild && is_seen[t]);
    }
    return finite;
}

static void count_unit(observer *seen, const bool *is_seen) {
    size_t periods = seen->source->panel->periods;
    const unsigned char *restrict own = (const unsigned char *)is_seen;
    unsigned char *restrict any = (unsigned char *)seen->has_period;
    unsigned rows = 0;
    for (size_t t = 0; t < periods; t++) {
        any[t] |= own[t];
        rows += own[t];
    }
    seen->rows += rows;
    seen->units += rows > 0;
}

static bool take_factors(observer *seen) {
    const program *compiled = &seen->source->compiled;
    size_t periods = seen->source->panel->periods;
    double *next = seen->factors;
    for (size_t f = 0; f < compiled->factor_count; f++)
        for (size_t t = 0; t < periods; t++)
            if (seen->has_period[t])
                *next++ = compiled->factors[f * periods + t];
    return values_are_finite(seen->factors, (size_t)(next - seen->factors));
}

bool observer_choose(observer *seen) {
    const sampler *source = seen->source;
    size_t periods = source->panel->periods;
    bool all_finite = values_are_finite(source->means.series, source->panel->variables * periods),
         sound = true;
    seen->rows = seen->units = 0;
    memset(seen->has_period, 0, periods * sizeof *seen->has_period);
    for (size_t unit = 0; unit < source->panel->units; unit++) {
        bool *is_seen = seen->is_seen + unit * periods;
        const double *mask = mask_of(seen, unit);
        if (!mask)
            memset(is_seen, true, periods * sizeof *is_seen);
        else if (unit && all_finite &&
                 !memcmp(mask, mask_of(seen, unit - 1), periods * sizeof *mask))
            memcpy(is_seen, is_seen - periods, periods * sizeof *is_seen);
        else
            sound &= apply_mask(mask, is_seen, periods) || source->compiled.ahead->has_gaps;
        sound &= all_finite || check_values(seen, unit, is_seen);
        count_unit(seen, is_seen);
    }
    return take_factors(seen) && sound;
}

bool observer_is_binary(const observer *seen) {
    const scce_panel *drawn = seen->source->panel;
    for (size_t unit = 0; mask_of(seen, 0) && unit < drawn->units; unit++)
        for (size_t t = 0; t < drawn->periods; t++)
            if (seen->is_seen[unit * drawn->periods + t] && mask_of(seen, unit)[t] != 1)
                return false;
    return true;
}

/* A fit counts time in the largest step that divides every gap between its periods. */
static void count_time(observer *seen) {
    size_t periods = seen->source->panel->periods, spacing = 0, first = 0;
    while (!seen->has_period[first])
        first++;
    for (size_t t = first; t < periods && spacing != 1; t++)
        for (size_t gap = seen->has_period[t] ? t - first : 0; gap;) {
            size_t rest = spacing % gap;
            spacing = gap;
            gap = rest;
        }
    for (size_t t = 0; t < periods; t++)
        seen->times[t] = seen->has_period[t] ? (int64_t)((t - first) / larger(spacing, 1)) : -1;
}

bool observer_arrange(observer *seen) {
    const design *dgp = seen->source->dgp;
    const size_t counts[] = {dgp->regressors + 1, dgp->outside_count};
    observer_free(seen);
    count_time(seen);
    for (size_t k = 0; k < COUNT_OF(counts); k++) {
        panel_cells chosen = {seen->source->panel, k * counts[0], counts[k], seen->is_seen,
                              seen->times};
        if (counts[k] && !(seen->panels[k] = panel_from_cells(&chosen)))
            return false;
    }
    if (!averages_init(&seen->means, &seen->arranged, seen->panels[0]))
        return false;
    averages_compute(&seen->means, (const lanes *)seen->panels[0]->weights);
    seen->input = (estimator_input){.panel = seen->panels[0],
                                    .outside = seen->panels[1],
                                    .factors = {seen->factors, seen->source->compiled.factor_count},
                                    .means = &seen->means};
    return true;
}

void observer_hide(const observer *seen, const tap *copy) {
    const scce_panel *drawn = seen->source->panel;
    for (size_t unit = 0; unit < drawn->units; unit++)
        for (size_t t = 0; t < drawn->periods; t++)
            if (!seen->is_seen[unit * drawn->periods + t])
                copy->target[unit * copy->unit_step + t * copy->period_step] = NAN;
}
