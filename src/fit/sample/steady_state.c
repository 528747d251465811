#include "fit/sample/steady_state.h"

#include <math.h>

/* A variable is a row of weights on each series, on its difference, and so on: [series][order].
 * After them come the weights of the model's variables in the row, which elimination tracks. */
typedef struct {
    const lag_term *series[MOST_VARIABLES * MOST_LAG_TERMS];
    size_t series_count, orders, variables;
    double **rows; /* by the place of their first weight that is not 0; NULL where there is none */
    arena memory;
} echelon;

static size_t width_of(const echelon *known) {
    return known->series_count * known->orders;
}

static size_t series_place(echelon *known, const lag_term *part) {
    size_t place = 0;
    while (place < known->series_count && !lag_terms_share_series(known->series[place], part))
        place++;
    if (place == known->series_count)
        known->series[known->series_count++] = part;
    return place;
}

/* The weight of a series' difference of that order, since L is 1 - D. */
static double weight_in(const lag_form *form, const lag_term *series, size_t order) {
    double sum = 0;
    for (const lag_term *at = form->terms; at < form->terms + form->count; at++) {
        double weight = lag_terms_share_series(at, series) ? at->weight : 0;
        for (size_t k = 0; k < order; k++)
            weight = weight * ((double)k - (double)at->lag) / (double)(k + 1);
        sum = sum_or_zero(sum, weight);
    }
    return sum;
}

/* Differences above the highest that leads a series in some variable are taken to be 0. */
static void list_series(echelon *known, const lag_form *form) {
    for (const lag_term *at = form->terms; at < form->terms + form->count; at++) {
        size_t order = 0;
        while (order < form->count && weight_in(form, at, order) == 0)
            order++;
        known->orders = larger(known->orders, order + 1);
        series_place(known, at);
    }
}

/* Of the form's difference of order `differences`. A number goes into the intercepts. */
static double *row_of(echelon *known, const lag_form *form, size_t differences) {
    double *row = ARENA_NEW(&known->memory, double, width_of(known) + known->variables);
    for (const lag_term *at = form->terms; row && at < form->terms + form->count; at++) {
        double *own = row + series_place(known, at) * known->orders + differences;
        size_t end = at->moving ? known->orders : !lag_term_is_number(at);
        for (size_t order = 0; order + differences < end; order++)
            own[order] = weight_in(form, at, order);
    }
    return row;
}

/* Takes the known rows out of this one, and adds it to them if something is left. */
static bool is_new(echelon *known, double *row) {
    size_t width = width_of(known);
    for (size_t first = 0; first < width; first++) {
        const double *pivot = known->rows[first];
        if (row[first] == 0)
            continue;
        if (!pivot) {
            known->rows[first] = row;
            return true;
        }
        double share = row[first] / pivot[first];
        for (size_t k = first; k < width + known->variables; k++)
            row[k] = sum_or_zero(row[k], -share * pivot[k]);
    }
    return false;
}

/* The outcome, and then the plainest regressor at its shortest lag, stand for the others. */
static size_t next_variable(const sample *chosen, const lag_form *forms, uint32_t done) {
    size_t best = 0;
    for (size_t v = 1; done && v < chosen->variables; v++)
        if (!(done >> v & 1) && (!best || (forms[v].count == forms[best].count
                                               ? chosen->lags.lags[v] < chosen->lags.lags[best]
                                               : forms[v].count < forms[best].count)))
            best = v;
    return best;
}

static void settle(echelon *known, sample *chosen, const lag_form *forms) {
    for (size_t v = 0; v < chosen->variables; v++)
        for (size_t differences = 1; differences < known->orders; differences++) {
            double *change = row_of(known, &forms[v], differences);
            if (!change)
                return;
            is_new(known, change);
        }
    for (uint32_t done = 0; done + 1 != UINT32_C(1) << chosen->variables;) {
        size_t v = next_variable(chosen, forms, done);
        double *row = row_of(known, &forms[v], 0);
        if (!row)
            return;
        double *made_of = row + width_of(known);
        made_of[v] = 1;
        if (is_new(known, row))
            chosen->steady.settles_to[v][v] = 1;
        else
            for (size_t other = 0; other < chosen->variables; other++)
                chosen->steady.settles_to[v][other] = other == v ? 0 : -made_of[other];
        done |= UINT32_C(1) << v;
    }
}

bool steady_state_find(sample *chosen, const lag_form *forms) {
    chosen->steady.count = chosen->variables;
    echelon known = {.variables = chosen->variables};
    for (size_t v = 0; v < chosen->variables; v++)
        list_series(&known, &forms[v]);
    known.rows = ARENA_NEW(&known.memory, double *, width_of(&known));
    if (known.rows)
        settle(&known, chosen, forms);
    bool done = !known.memory.failed;
    arena_free(&known.memory);
    return done;
}
