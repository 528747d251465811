#include "study/simulate/taps.h"

void taps_choose_model(tap *taps, const design *dgp) {
    taps[0].variable = dgp->variable_count;
    taps[0].starts_model = true;
    for (size_t v = 0; v < dgp->variable_count; v++)
        if (dgp->variables[v].regressor)
            taps[dgp->variables[v].regressor].variable = v;
}

static void take(const stretch *at, const double *values, const tap *wanted) {
    size_t burn_in = at->compiled->burn_in, period_step = wanted->period_step;
    size_t units =
        smaller(at->compiled->units - at->unit, at->varies == SCOPE_UNIT ? at->count : LANES);
    double *target = wanted->target + at->unit * wanted->unit_step;
    if (at->varies == SCOPE_UNIT) {
        for (size_t i = 0; i < units; i++)
            target[i * wanted->unit_step] = values[i];
        return;
    }
    size_t width = row_width(at->varies), first = larger(at->row, burn_in),
           end = at->row + at->rows;
    if (first >= end)
        return;
    values += (first - at->row) * width;
    target += (first - burn_in) * period_step;
    for (size_t lane = 0; lane < smaller(units, width); lane++)
        copy_spaced(target + lane * wanted->unit_step, period_step, values + lane, width,
                    end - first);
}

void taps_take(const stretch *at, const step *now) {
    for (const tap *wanted = at->taps; wanted < at->taps + at->tap_count; wanted++)
        if (wanted->variable == now->site)
            take(at, address(at, &now->a), wanted);
}

static double *value_at(const tap *source, size_t unit, size_t period) {
    return source->target + unit * source->unit_step + period * source->period_step;
}

static void find_errors(const tap *errors, const tap *outcome, const design *dgp,
                        const scce_panel *panel) {
    for (size_t unit = 0; unit < panel->units; unit++)
        for (size_t t = 0; t < panel->periods; t++) {
            double left = *value_at(outcome, unit, t);
            for (size_t j = 0; j < dgp->regressors; j++)
                left -= dgp->beta[j] * *value_at(outcome + 1 + j, unit, t);
            *value_at(errors, unit, t) = left;
        }
}

/* Unless it is lagged, u is summed straight into y, and has no values of its own. */
void taps_finish(const tap *taps, size_t count, const design *dgp, const scce_panel *panel) {
    size_t last = dgp->variable_count - 1;
    for (size_t k = 0, model = 0; k < count; k++) {
        if (taps[k].variable == last && !dgp->variables[last].longest_lag)
            find_errors(&taps[k], &taps[model], dgp, panel);
        model = taps[k].starts_model ? k : model;
    }
}
