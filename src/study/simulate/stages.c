#include "study/simulate/stages.h"

#include "study/simulate/neighbours.h"

#include <math.h>
#include <stdlib.h>

/* Nearer to 1, the solution would lose more than half of its digits. */
static const double largest_rho = 1 - 1e-8;

typedef struct labelled_unit {
    double label;
    size_t unit;
} labelled_unit;

const stage *staging_find(const staging *ahead, const void *origin) {
    for (size_t s = 0; s < ahead->count; s++)
        if (ahead->stages[s]->origin == origin)
            return ahead->stages[s];
    return NULL;
}

static bool is_crossing(const stage *at, crossing kind) {
    return at->crossing && at->crossing->across == kind;
}

static bool has_groups(const stage *at) {
    return is_crossing(at, CROSS_GROUP_MEAN) || is_crossing(at, CROSS_BY);
}

bool stage_cross(staging *ahead, stage *made, arena *memory, size_t *line, problem *why) {
    const design *dgp = ahead->dgp;
    bool is_sar = is_crossing(made, CROSS_SAR);
    if (is_sar && fabs(made->second->constant) > largest_rho)
        return BAD_INPUT(
            why,
            "column %zu: sar(): rho must be strictly between -1 and 1, where I - rho W "
            "is never singular, not %.12g",
            made->crossing->column, made->second->constant);
    if (node_needs_neighbours(made->crossing) && !ahead->w.size &&
        !neighbours_matrix(&ahead->w, memory, dgp, ahead->units, ahead->periods - dgp->burn_in,
                           why)) {
        *line = dgp->neighbours->line;
        return LOCATED(why, "neighbours: ");
    }
    return !is_sar || sparse_system_plan(&made->system, memory, &ahead->w) || NO_MEMORY(why);
}

static size_t *find_picks(staging *ahead, resampling wanted, arena *memory) {
    for (size_t r = 0; r < ahead->resample_count; r++) {
        const node *other = ahead->resamples[r].asked;
        if (other->site == wanted.asked->site && other->is_fixed == wanted.asked->is_fixed)
            return ahead->resamples[r].picks;
    }
    resampling *grown = arena_grow(memory, ahead->resamples, ahead->resample_count, sizeof wanted);
    wanted.picks = ARENA_NEW(memory, size_t, wanted.count);
    if (!memory->failed) {
        ahead->resamples = grown;
        grown[ahead->resample_count++] = wanted;
    }
    return wanted.picks;
}

static bool refuse_size(const node *column, const data_series *series, bool of_units, size_t wanted,
                        problem *why) {
    problem_set(why, EXIT_BAD_INPUT, "column %zu: %.200s has %zu %s, but %s is %zu", column->column,
                series->file, of_units ? series->units : series->periods,
                of_units ? "units" : "periods", of_units ? "N" : "T", wanted);
    if (of_units || series->keys == SCOPE_TIME)
        problem_append(why, "; resample(%.80s) would draw any number of them", series->name);
    return false;
}

bool staging_view_data(staging *ahead, const node *column, arena *memory, whole_view *view,
                       problem *why) {
    const data_series *series = &ahead->dgp->data.all[column->slot];
    size_t burn_in = ahead->dgp->burn_in, periods = ahead->periods - burn_in;
    bool by_unit = series->varies & SCOPE_UNIT, by_period = series->varies & SCOPE_TIME;
    bool picks_periods = column->is_resampled && series->keys == SCOPE_TIME;
    if (by_unit && !column->is_resampled && ahead->units > series->units)
        return refuse_size(column, series, true, ahead->units, why);
    if (by_period && !picks_periods && periods > series->periods)
        return refuse_size(column, series, false, periods, why);
    if (!ahead->data_periods && (ahead->data_periods = ARENA_NEW(memory, size_t, ahead->periods)))
        for (size_t t = 0; t < periods; t++)
            ahead->data_periods[burn_in + t] = t;
    *view = (whole_view){.values = series->values,
                         .unit_step = !by_unit    ? 0
                                      : by_period ? series->periods
                                                  : 1,
                         .period_step = by_period,
                         .periods = ahead->data_periods,
                         .lag = column->lag};
    if (picks_periods)
        view->periods =
            find_picks(ahead, (resampling){column, series->periods, ahead->periods, NULL}, memory);
    else if (column->is_resampled)
        view->units =
            find_picks(ahead, (resampling){column, series->units, ahead->units, NULL}, memory);
    return !memory->failed || NO_MEMORY(why);
}

static size_t spare_length(const stage *at) {
    return !at->crossing ? 0 : at->width * (is_crossing(at, CROSS_SPATIAL) ? at->fills.units : 2);
}

double staging_bytes(const staging *ahead) {
    double words = ahead->w.size ? 2 * (double)ahead->w.starts[ahead->units] : 0;
    for (size_t s = 0; s < ahead->count; s++) {
        const stage *at = ahead->stages[s];
        words += (double)at->fills.units * (double)(at->width + 4) + (double)spare_length(at);
        words += is_crossing(at, CROSS_SAR) ? 2 * (double)sparse_system_envelope(&at->system) : 0;
    }
    return sizeof(double) * words;
}

void staging_allocate(staging *ahead, arena *memory) {
    for (size_t s = 0; s < ahead->count; s++) {
        stage *at = ahead->stages[s];
        at->values = arena_array(memory, at->fills.units, at->width * sizeof(double));
        at->spare = ARENA_NEW(memory, double, spare_length(at));
        if (has_groups(at)) {
            at->leaders = ARENA_NEW(memory, size_t, ahead->units);
            at->sorted = ARENA_NEW(memory, labelled_unit, ahead->units);
        }
        if (is_crossing(at, CROSS_SAR))
            sparse_system_allocate(&at->system, memory);
        bool is_shared = is_crossing(at, CROSS_MEAN) || at->fills.units < ahead->units;
        at->fills.saved = at->values;
        at->result = (whole_view){.values = is_crossing(at, CROSS_SPATIAL) ? at->spare : at->values,
                                  .unit_step = is_shared ? 0 : at->width,
                                  .period_step = at->width > 1,
                                  .units = at->leaders};
    }
}

void staging_resample(const staging *ahead, hash varying, hash fixed) {
    for (size_t r = 0; r < ahead->resample_count; r++) {
        const resampling *one = &ahead->resamples[r];
        stream source;
        stream_seed(&source,
                    hash_word(hash_text(one->asked->is_fixed ? fixed : varying, "resample"),
                              one->asked->site));
        for (size_t k = 0; k < one->count; k++)
            one->picks[k] = stream_below(&source, one->among);
    }
}

static void spoil(double *values, size_t count) {
    for (size_t k = 0; k < count; k++)
        values[k] = NAN;
}

/* Leaves it in the row of the first member. Without `members` it is over all units. */
static void average(const staging *ahead, stage *at, const labelled_unit *members, size_t count) {
    size_t width = at->width;
    double *restrict sums = at->spare, *restrict absent = at->spare + width;
    memset(at->spare, 0, 2 * width * sizeof(double));
    for (size_t k = 0; k < count; k++) {
        const double *restrict row = at->values + (members ? members[k].unit : k) * width;
        for (size_t t = 0; !ahead->has_gaps && t < width; t++)
            sums[t] += row[t];
        for (size_t t = 0; ahead->has_gaps && t < width; t++) {
            sums[t] += isnan(row[t]) ? 0 : row[t];
            absent[t] += isnan(row[t]) ? 1 : 0;
        }
    }
    double *first = at->values + (members ? members->unit : 0) * width;
    for (size_t t = 0; t < width; t++)
        first[t] = sums[t] / ((double)count - absent[t]);
}

static int by_label(const void *first, const void *second) {
    const labelled_unit *a = first, *b = second;
    if (a->label != b->label)
        return a->label < b->label ? -1 : 1;
    return (a->unit > b->unit) - (a->unit < b->unit);
}

/* A unit whose group is not a number gets no value. */
static void finish_groups(const staging *ahead, stage *at) {
    size_t count = 0;
    for (size_t unit = 0; unit < ahead->units; unit++) {
        at->leaders[unit] = unit;
        if (isnan(at->second->values[unit]))
            spoil(at->values + unit * at->width, at->width);
        else
            at->sorted[count++] = (labelled_unit){at->second->values[unit], unit};
    }
    qsort(at->sorted, count, sizeof *at->sorted, by_label);
    for (size_t first = 0, end = 0; first < count; first = end) {
        for (; end < count && at->sorted[end].label == at->sorted[first].label; end++)
            at->leaders[at->sorted[end].unit] = at->sorted[first].unit;
        if (is_crossing(at, CROSS_GROUP_MEAN))
            average(ahead, at, at->sorted + first, end - first);
    }
}

static void finish_sar(const staging *ahead, stage *at) {
    const double *rho = at->second->values;
    for (size_t unit = 0; unit < ahead->units; unit++)
        if (!(fabs(rho[unit]) <= largest_rho)) {
            spoil(at->values, ahead->units * at->width);
            return;
        }
    if (!at->is_factored)
        sparse_system_factor(&at->system, rho);
    at->is_factored = !isnan(at->second->constant);
    sparse_system_solve(&at->system, at->values, at->width);
}

void stage_finish(const staging *ahead, stage *done) {
    if (is_crossing(done, CROSS_MEAN))
        average(ahead, done, NULL, ahead->units);
    else if (has_groups(done))
        finish_groups(ahead, done);
    else if (is_crossing(done, CROSS_SPATIAL))
        sparse_multiply(&ahead->w, done->values, done->width, done->spare);
    else if (is_crossing(done, CROSS_SAR))
        finish_sar(ahead, done);
}
