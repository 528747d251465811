#include "estimate/factors/gapped.h"

#include "estimate/factors/components.h"
#include "estimate/panel/derived.h"

#include <math.h>

double gapped_doubles(const panel_size *size, size_t columns) {
    double n = (double)size->units, t = (double)padded(size->periods);
    double variables = (double)size->variables;
    return (4 * variables + 5) * n * t + 2 * (n + t) * (double)padded(pair_count(columns)) +
           (variables + 12) * (n + t) * (double)padded(columns);
}

void gapped_init(gapped *model, const factor_job *job) {
    const workspace *work = job->work;
    arena *memory = work->memory;
    size_t units = work->panel->units, periods = work->panel->periods;
    size_t variables = work->panel->variables, cells = units * padded(periods);
    size_t columns = job->most + job->of_units + job->of_periods + work->seen.trend +
                     (size_t)__builtin_popcount(work->seen.common);
    size_t width = padded(larger(columns, 1));
    *model = (gapped){.job = job,
                      .variables = variables,
                      .stride = padded(periods),
                      .width = width,
                      .units = side_make(memory, units, columns),
                      .periods = side_make(memory, periods, columns),
                      .places = ARENA_NEW(memory, size_t, units),
                      .roots = ARENA_NEW(memory, double, units),
                      .values = ARENA_NEW(memory, double, variables *cells),
                      .observed = ARENA_NEW(memory, double, cells),
                      .weights = ARENA_NEW(memory, double, cells),
                      .series = ARENA_NEW(memory, double, periods *width),
                      .loadings = ARENA_NEW(memory, double, units *width),
                      .errors = ARENA_NEW(memory, double, cells),
                      .rests = ARENA_NEW(memory, double, variables *cells),
                      .weighted = ARENA_NEW(memory, double, variables *cells),
                      .plain = ARENA_NEW(memory, double, cells),
                      .own = ARENA_NEW(memory, double, variables *units *width),
                      .image = ARENA_NEW(memory, double, cells),
                      .across = ARENA_NEW(memory, double, width *padded(periods)),
                      .pairs = ARENA_NEW(memory, double,
                                         larger(units, periods) * padded(pair_count(columns) + 1)),
                      .by_unit = {ARENA_NEW(memory, double, units *width),
                                  ARENA_NEW(memory, double, units *width)}};
}

void gapped_mix(double *out, double a, const double *x, double b, const double *y, size_t length) {
    const term terms[] = {{(lanes){a, a, a, a, a, a, a, a}, x},
                          {(lanes){b, b, b, b, b, b, b, b}, y}};
    kernels_chosen()->combine(out, length / LANES, terms, 0, COUNT_OF(terms));
}

void gapped_residual(const gapped *model, const double *variables, size_t length, double *out) {
    lanes slopes[MOST_VARIABLES];
    term terms[MOST_VARIABLES];
    for (size_t v = 0; v < model->variables; v++) {
        for (size_t lane = 0; lane < LANES; lane++)
            slopes[v][lane] = v ? -model->slopes[v - 1] : 1;
        terms[v] = (term){slopes[v], variables + v * length};
    }
    kernels_chosen()->combine(out, length / LANES, terms, 0, model->variables);
}

void gapped_normalise(gapped *model, size_t v) {
    double *values = gapped_matrix(model, model->values, v);
    double norm = sqrt(gapped_dot(values, values, gapped_cells(model)));
    model->norms[v] = norm > 0 ? norm : 1;
    gapped_mix(values, 1 / model->norms[v], values, 0, values, gapped_cells(model));
}

static void exchange_unit(gapped *model, const unit_pattern *pattern, size_t member, size_t unit,
                          double *matrices, bool back) {
    const workspace *work = model->job->work;
    size_t place = model->places[unit] = pattern->first_block * LANES + member;
    double root = model->roots[unit] = sqrt(work->weights[place / LANES][place % LANES]);
    double inverse = root > 0 ? 1 / root : 0;
    for (size_t t = 0; t < pattern->rows; t++)
        model->observed[unit * model->stride + pattern->periods[t]] = root > 0;
    for (size_t v = 0; v < model->variables; v++) {
        double *series = unit_series(work->derived, pattern, member, v);
        double *row = gapped_matrix(model, matrices, v) + unit * model->stride;
        for (size_t t = 0; back && t < pattern->rows; t++)
            series[t * pattern->width] = inverse * row[pattern->periods[t]];
        for (size_t t = 0; !back && t < pattern->rows; t++)
            row[pattern->periods[t]] = root * series[t * pattern->width];
    }
}

void gapped_exchange(gapped *model, double *matrices, bool back) {
    const scce_panel *panel = model->job->work->derived;
    size_t unit = 0;
    if (!back)
        memset(matrices, 0, model->variables * gapped_cells(model) * sizeof(double));
    for (const unit_pattern *at = panel->patterns; at < panel->patterns + panel->pattern_count;
         at++)
        for (size_t member = 0; member < at->units; member++)
            exchange_unit(model, at, member, unit++, matrices, back);
}

/* Ends the units that have too few live cells, and then the periods. Returns whether it ended any
 * period, which may leave further units with too few. */
static bool prune(gapped *model) {
    size_t stride = model->stride;
    double *by_period = memset(model->across, 0, stride * sizeof(double));
    bool ended = false;
    for (size_t i = 0; i < model->units.count; i++) {
        double *row = model->weights + i * stride;
        model->units.is_live[i] = gapped_dot(row, row, stride) > (double)model->units.size;
        if (!model->units.is_live[i])
            memset(row, 0, stride * sizeof *row);
        kernels_chosen()->map(OP_ADD, by_period, by_period, row, stride);
    }
    for (size_t t = 0; t < model->periods.count; t++) {
        model->periods.is_live[t] = by_period[t] > (double)model->periods.size;
        if (model->periods.is_live[t] || !by_period[t])
            continue;
        ended = true;
        for (size_t i = 0; i < model->units.count; i++)
            model->weights[i * stride + t] = 0;
    }
    return ended;
}

void gapped_weigh_gaps(gapped *model, double weight) {
    double *least = model->across, *live = least + model->stride;
    model->gap_weight = weight;
    for (size_t t = 0; t < model->stride; t++) {
        live[t] = t < model->periods.count && model->periods.is_live[t];
        least[t] = weight * live[t];
    }
    for (size_t i = 0, at = 0; i < model->units.count; i++, at += model->stride) {
        double *row = model->weights + at;
        if (!model->units.is_live[i])
            continue;
        kernels_chosen()->map(OP_MULTIPLY, row, model->observed + at, live, model->stride);
        kernels_chosen()->map(OP_MAX, row, row, least, model->stride);
    }
}

void gapped_set_count(gapped *model, size_t count) {
    const factor_job *job = model->job;
    model->count = count;
    model->units.size = job->known + count;
    model->periods.first = job->known;
    model->periods.size = count + job->of_periods;
    model->width = padded(larger(model->units.size + job->of_periods, 1));
    memcpy(model->weights, model->observed, gapped_cells(model) * sizeof(double));
    while (prune(model))
        continue;
    model->gap_weight = 0;
    memset(model->series, 0, model->periods.count * model->width * sizeof(double));
    for (size_t t = 0; t < model->periods.count; t++)
        for (size_t column = 0; column < job->known; column++)
            model->series[t * model->width + column] = factor_series(job, column)[t];
}

/* c = a b or c -= a b, where b and c have rows of `width`. */
static void multiply(product job, size_t width) {
    job.groups = width / LANES;
    job.b_depth = job.c_row = width;
    job.b_group = job.c_group = LANES;
    kernels_chosen()->multiply(&job);
}

static product over_periods(const gapped *model, const double *matrix, const double *b, double *c) {
    return (product){model->units.count,     model->periods.count, .a = matrix, .b = b, .c = c,
                     .a_row = model->stride, .a_depth = 1};
}

static product over_units(const gapped *model, const double *matrix, const double *b, double *c) {
    return (product){model->periods.count, model->units.count,      .a = matrix, .b = b, .c = c,
                     .a_row = 1,           .a_depth = model->stride};
}

void gapped_times_series(const gapped *model, const double *matrix, const double *series,
                         double *out) {
    multiply(over_periods(model, matrix, series, out), model->width);
}

void gapped_times_loadings(const gapped *model, const double *matrix, const double *loadings,
                           bool subtracts, double *out) {
    product job = over_units(model, matrix, loadings, out);
    job.subtract = subtracts;
    multiply(job, model->width);
}

static size_t all_columns(const gapped *model) {
    return model->periods.first + model->periods.size;
}

void gapped_outer(gapped *model, const double *from, const double *loadings, const double *series,
                  double *out) {
    for (size_t column = 0; column < all_columns(model); column++)
        for (size_t t = 0; t < model->stride; t++)
            model->across[column * model->stride + t] =
                t < model->periods.count ? series[t * model->width + column] : 0;
    multiply((product){model->units.count, all_columns(model), .a = loadings, .b = model->across,
                       .c = out, .a_row = model->width, .a_depth = 1, .subtract = from != NULL,
                       .from = from},
             model->stride);
}

/* `rows` are the other side's series or loadings, and `sum` adds their products over live cells. */
static void factor_side(gapped *model, side *of, const double *rows, product sum) {
    size_t length = padded(pair_count(of->size));
    for (size_t at = 0; at < sum.depth; at++) {
        const double *row = rows + at * model->width + of->first;
        double *pair = memset(model->pairs + at * length, 0, length * sizeof(double));
        for (size_t i = 0; i < of->size; i++)
            for (size_t j = 0; j <= i; j++)
                *pair++ = row[i] * row[j];
    }
    multiply(sum, length);
    side_factor(of, model->pairs);
}

void gapped_factor_periods(gapped *model) {
    factor_side(model, &model->periods, model->loadings,
                over_units(model, model->weights, model->pairs, model->periods.inverses));
}

/* Over the live periods. The time effects stay as they are, since their loadings are fixed. */
static void orthonormalise(gapped *model) {
    size_t periods = model->periods.count;
    for (size_t column = 0; column < model->units.size; column++) {
        double *own = model->across + column * periods;
        for (size_t t = 0; t < periods; t++)
            own[t] = model->periods.is_live[t] ? model->series[t * model->width + column] : 0;
        series_orthonormalise(own, periods, column);
        for (size_t t = 0; t < periods; t++)
            model->series[t * model->width + column] = own[t];
    }
}

static void put_roots(const gapped *model, double *loadings) {
    for (size_t i = 0; model->job->of_periods && i < model->units.count; i++)
        loadings[i * model->width + model->units.size] = model->roots[i];
}

static void find_rest(gapped *model, size_t v) {
    size_t length = model->units.count * model->width;
    double *rest = gapped_matrix(model, model->rests, v), *own = model->own + v * length;
    double *weighted = gapped_matrix(model, model->weighted, v);
    const double *values = gapped_matrix(model, model->values, v);
    bool has_effects = !v && model->job->of_periods;
    if (has_effects) {
        put_roots(model, memset(own, 0, length * sizeof *own));
        gapped_outer(model, values, own, model->series, rest);
        gapped_weigh(model, rest, weighted);
    }
    gapped_times_series(model, has_effects ? weighted : values, model->series, own);
    side_solve(&model->units, own, model->width);
    gapped_outer(model, has_effects ? rest : values, own, model->series, rest);
    gapped_weigh(model, rest, weighted);
}

static bool find_slopes(gapped *model) {
    size_t size = model->variables - 1;
    double right[SCCE_MAX_REGRESSORS], found[SCCE_MAX_REGRESSORS];
    for (size_t j = 0; j < size; j++)
        for (size_t v = 0; v <= j + 1; v++)
            *(v ? &model->moments[j][v - 1] : &right[j]) =
                gapped_dot(gapped_matrix(model, model->weighted, j + 1),
                           gapped_matrix(model, model->rests, v), gapped_cells(model));
    if (!solver_solve_one(size, (const double(*)[SCCE_MAX_REGRESSORS])model->moments,
                          COMPONENT_NOISE, right, found))
        return false;
    memcpy(model->slopes, found, size * sizeof *found);
    return true;
}

bool gapped_evaluate(gapped *model) {
    size_t cells = gapped_cells(model), length = model->units.count * model->width;
    orthonormalise(model);
    factor_side(model, &model->units, model->series,
                over_periods(model, model->weights, model->pairs, model->units.inverses));
    for (size_t v = 0; v < model->variables; v++)
        find_rest(model, v);
    bool solved = model->holds_slopes || find_slopes(model);
    gapped_residual(model, model->rests, cells, model->plain);
    gapped_weigh(model, model->plain, model->errors);
    gapped_residual(model, model->own, length, model->loadings);
    put_roots(model, model->loadings);
    model->loss = gapped_dot(model->errors, model->plain, cells);
    return solved && isfinite(model->loss);
}
