#include "estimate/basis/basis.h"

#include <math.h>

/* Summing leaves an average some tens of roundings off, as a share of what was summed. */
static const double averaging_noise = 1e-14;

/* A series that moves by less than this many times its noise has under two true digits. */
static const double constant_noises = 100;

/* The shortest new direction that counts. The floor leaves six digits after projecting. It rises
 * with a noisy series, but never so far that a well-measured one loses real directions. */
static const double least_tolerance = 1e-10, greatest_tolerance = 1e-6;

/* Knots and polynomials are dropped a digit early, so that the factoring has no doubtful column. */
static const double tolerance_margin = 10;

bool sieve_parent(sieve child, sieve *parent) {
    *parent = child.knots ? (sieve){CUBIC, 0, child.linear_only, child.linear_tail}
                          : (sieve){.degree = 1};
    return child.degree > 1;
}

static bool is_curved(sieve shape, size_t series, size_t count) {
    return series + shape.linear_tail < count &&
           (series >= 32 || !(shape.linear_only >> series & 1));
}

size_t sieve_columns(sieve shape, size_t series) {
    if (!shape.degree)
        return series;
    size_t columns = 1;
    for (size_t s = 0; s < series; s++)
        columns += is_curved(shape, s, series) ? shape.degree + shape.knots : 1;
    return columns;
}

bool basis_init(basis *source, arena *memory, size_t count, size_t periods) {
    *source = (basis){.count = count,
                      .periods = periods,
                      .inputs = ARENA_NEW(memory, basis_series, count),
                      .ones = ARENA_NEW(memory, double, padded(periods)),
                      .scratch = ARENA_NEW(memory, double, 3 * padded(periods))};
    for (size_t s = 0; s < count && !memory->failed; s++) {
        quantiles_init(&source->inputs[s].sample, memory, periods);
        source->inputs[s].standard = ARENA_NEW(memory, double, padded(periods));
    }
    return !memory->failed;
}

static double dot(const double *a, const double *b, size_t count) {
    return kernels_chosen()->dot(a, b, blocks_for(count));
}

/* out = p a + q b. */
static void mix(double *out, double p, const double *a, double q, const double *b, size_t count) {
    const term terms[] = {{(lanes){p, p, p, p, p, p, p, p}, a},
                          {(lanes){q, q, q, q, q, q, q, q}, b}};
    kernels_chosen()->combine(out, blocks_for(count), terms, 0, COUNT_OF(terms));
}

bool basis_set_series(basis *source, const double *series, const double *counts,
                      const double *magnitudes) {
    size_t periods = source->periods;
    source->counts = counts;
    memset(source->scratch + periods, 0, (padded(periods) - periods) * sizeof(double));
    for (size_t s = 0; s < source->count; s++) {
        basis_series *one = &source->inputs[s];
        one->values = series + s * periods;
        one->sampled = false;
        memcpy(source->scratch, one->values, periods * sizeof(double));
        double size = sqrt(dot(source->scratch, source->scratch, periods) / (double)periods);
        if (!(size < 4 * LARGEST_VALUE))
            return false;
        one->noise = averaging_noise * (size + (magnitudes ? magnitudes[s] : 0));
    }
    return true;
}

static void standardise(const basis *source, basis_series *one, const size_t *periods) {
    size_t rows = source->rows;
    double *x = one->standard, low = INFINITY, high = -INFINITY;
    for (size_t t = 0; t < rows; t++) {
        double value = x[t] = one->values[periods[t]];
        low = low < value ? low : value;
        high = high > value ? high : value;
    }
    memset(x + rows, 0, (padded(rows) - rows) * sizeof *x);
    one->centre = dot(x, source->ones, rows) / (double)rows;
    mix(x, 1, x, -one->centre, source->ones, rows);
    double deviation = sqrt(dot(x, x, rows) / (double)rows);
    one->constant = deviation <= constant_noises * one->noise;
    one->scale = one->constant ? 0 : 1 / deviation;
    mix(x, one->scale, x, 0, x, rows);
    one->low = (low - one->centre) * one->scale;
    one->high = (high - one->centre) * one->scale;
}

void basis_set_rows(basis *source, const size_t *periods, size_t rows) {
    for (size_t t = 0; rows != source->rows && t < padded(rows); t++)
        source->ones[t] = t < rows;
    source->rows = rows;
    source->in_use = periods;
    source->tolerance = least_tolerance;
    for (basis_series *one = source->inputs; one < source->inputs + source->count; one++) {
        standardise(source, one, periods);
        double noise = one->noise * one->scale;
        if (noise > source->tolerance)
            source->tolerance = fmin(noise, greatest_tolerance);
    }
}

static void put_column(const double *values, double scale, size_t rows, double *out,
                       size_t stride) {
    for (size_t t = 0; t < rows; t++)
        out[t * stride] = values[t] * scale;
}

/* Degrees 2 and up of the polynomials orthonormal on the series' own values, which span what
 * Hermite polynomials do. A series with few distinct values ends early. */
static size_t fill_polynomials(const basis *source, const basis_series *one, size_t degree,
                               double *out, size_t stride) {
    size_t rows = source->rows;
    const double *x = one->standard;
    double *older = source->scratch, *newer = older + padded(rows), *raised = newer + padded(rows);
    double unit = 1 / sqrt((double)rows), last_norm = 1;
    mix(older, unit, source->ones, 0, x, rows);
    mix(newer, unit, x, 0, x, rows);
    for (size_t column = 0; column + 1 < degree; column++) {
        double *newest = older;
        kernels_chosen()->map(OP_MULTIPLY, raised, x, newer, padded(rows));
        mix(newest, -last_norm, older, 1, raised, rows);
        mix(newest, 1, newest, -dot(newest, newer, rows), newer, rows);
        last_norm = sqrt(dot(newest, newest, rows));
        if (last_norm <= tolerance_margin * source->tolerance)
            return column;
        mix(newest, 1 / last_norm, newest, 0, x, rows);
        put_column(newest, 1, rows, out + column, stride);
        older = newer;
        newer = newest;
    }
    return degree - 1;
}

spline basis_spline(basis *source, size_t series, size_t wanted, double *knots) {
    basis_series *one = &source->inputs[series];
    if (!one->sampled) {
        size_t count = 0;
        for (size_t t = 0; t < source->periods; t++)
            if (!source->counts || source->counts[t] > 0)
                one->sample.values[count++] = one->values[t];
        quantiles_reset(&one->sample, count);
        one->sampled = true;
    }
    size_t placed = 0;
    double last = one->low, gap = tolerance_margin * source->tolerance;
    for (size_t j = 1; j <= wanted; j++) {
        double knot = quantiles_at(&one->sample, (double)j, (double)(wanted + 1));
        knot = (knot - one->centre) * one->scale;
        if (knot > last + gap && knot < one->high - gap)
            last = knots[placed++] = knot;
    }
    return (spline){knots, placed, one->low, one->high};
}

static size_t fill_as_given(const basis *source, double *out, size_t stride) {
    for (size_t s = 0; s < source->count; s++)
        for (size_t t = 0; t < source->rows; t++)
            out[t * stride + s] = source->inputs[s].values[source->in_use[t]];
    return source->count;
}

size_t basis_fill(basis *source, sieve shape, double *out, size_t stride) {
    if (!shape.degree)
        return fill_as_given(source, out, stride);
    size_t rows = source->rows, columns = 0, all_knots = 0;
    for (size_t s = 0; s < source->count; s++)
        all_knots += is_curved(shape, s, source->count) ? shape.knots : 0;
    double unit = 1 / sqrt((double)rows);
    for (size_t t = 0; shape.degree == 1 && t < rows; t++)
        out[t * stride] = unit;
    columns += shape.degree == 1;
    for (size_t t = 0; shape.knots && t < rows; t++)
        memset(out + t * stride, 0, all_knots * sizeof *out);
    for (size_t s = 0; s < source->count; s++) {
        basis_series *one = &source->inputs[s];
        if (one->constant || !is_curved(shape, s, source->count))
            continue;
        if (shape.degree == 1) {
            put_column(one->standard, unit, rows, out + columns++, stride);
        } else if (!shape.knots) {
            columns += fill_polynomials(source, one, shape.degree, out + columns, stride);
        } else {
            double knots[SCCE_MAX_KNOTS];
            spline curve = basis_spline(source, s, shape.knots, knots);
            spline_fill(&curve, one->standard, rows, out + columns, stride, all_knots - columns);
            columns += curve.count;
        }
    }
    return columns;
}
