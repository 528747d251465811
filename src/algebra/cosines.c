#include "algebra/cosines.h"

#include <math.h>

/* With this many points, interpolation errs by under 1e-15 for a wave that turns by this many
 * radians in a stretch. */
enum { STRETCH_POINTS = 48, STRETCH_RADIANS = 36 };

static double work_on(size_t periods, size_t waves, size_t stretches) {
    double points = (double)(stretches ? stretches * STRETCH_POINTS : periods);
    return (stretches ? (double)periods * STRETCH_POINTS : 0) + points * (double)(waves + 1) / 2;
}

/* An even number, so that the points are symmetric in each half too. */
static size_t stretches_for(size_t periods, size_t waves) {
    size_t stretches = 2 * (size_t)ceil(M_PI * (double)waves / STRETCH_RADIANS / 2);
    return work_on(periods, waves, stretches) < work_on(periods, waves, 0) ? stretches : 0;
}

double cosines_work(size_t periods, size_t waves) {
    return work_on(periods, waves, stretches_for(periods, waves));
}

double cosines_doubles(size_t periods, size_t waves) {
    return cosines_work(periods, waves) + 3.0 * LANES * (double)periods;
}

/* From 0 to 1, and symmetric about 1/2. */
static double chebyshev_point(size_t j) {
    return (1 - cos(M_PI * ((double)j + 0.5) / STRETCH_POINTS)) / 2;
}

/* The first period whose middle is not before the stretch. */
static size_t stretch_start(const cosine_transform *transform, size_t stretch) {
    return (2 * stretch * transform->periods + transform->stretches - 1) /
           (2 * transform->stretches);
}

/* Lagrange's polynomials, in their barycentric form. */
static void find_shares(const cosine_transform *transform) {
    double points[STRETCH_POINTS], weights[STRETCH_POINTS];
    for (size_t j = 0; j < STRETCH_POINTS; j++) {
        points[j] = chebyshev_point(j);
        weights[j] = (j % 2 ? -1 : 1) * sqrt(points[j] * (1 - points[j]));
    }
    for (size_t t = 0, stretch = 0; t < transform->periods; t++) {
        stretch += t == stretch_start(transform, stretch + 1);
        double place =
            ((double)t + 0.5) * (double)transform->stretches / (double)transform->periods -
            (double)stretch;
        double *shares = transform->shares + t * STRETCH_POINTS, total = 0;

        /* On a point itself, that point must take all. */
        for (size_t j = 0; j < STRETCH_POINTS; j++)
            total += shares[j] = weights[j] / (place == points[j] ? 1e-100 : place - points[j]);
        for (size_t j = 0; j < STRETCH_POINTS; j++)
            shares[j] /= total;
    }
}

static double place_of(const cosine_transform *transform, size_t point) {
    size_t stretch = point / STRETCH_POINTS;
    return transform->stretches ? ((double)stretch + chebyshev_point(point % STRETCH_POINTS)) /
                                      (double)transform->stretches
                                : ((double)point + 0.5) / (double)transform->periods;
}

/* `unfolded` is the number of points before the last fold, which counts a middle one twice. */
static wave_family make_family(const cosine_transform *transform, arena *memory, size_t first,
                               size_t step, size_t unfolded) {
    wave_family made = {
        first, step, (transform->waves + step - first) / step, (unfolded + 1) / 2, NULL, 1, 1};

    /* A matrix that outgrows the cache must be read in its order; a small one is faster across. */
    if (transform->stretches)
        made.wave_stride = made.points;
    else
        made.point_stride = made.count;
    size_t room = padded(made.points * made.count);
    made.cosines = ARENA_NEW(memory, double, room);
    if (!made.cosines)
        return made;
    for (size_t p = 0; p < made.points; p++) {
        double place = place_of(transform, p);
        for (size_t k = 0; k < made.count; k++)
            made.cosines[p * made.point_stride + k * made.wave_stride] =
                M_PI * (double)(first + k * step) * place;
    }
    kernels_chosen()->map(OP_COS, made.cosines, made.cosines, made.cosines, room);
    for (size_t k = 0; unfolded % 2 && k < made.count; k++)
        made.cosines[(made.points - 1) * made.point_stride + k * made.wave_stride] /= 2;
    return made;
}

void cosines_init(cosine_transform *transform, arena *memory, size_t periods, size_t waves) {
    size_t stretches = stretches_for(periods, waves),
           points = stretches ? stretches * STRETCH_POINTS : periods;
    *transform = (cosine_transform){
        .periods = periods,
        .waves = waves,
        .stretches = stretches,
        .points = points,
        .folds = points % 2 ? 1 : MOST_FOLDS,
        .shares = ARENA_NEW(memory, double, stretches ? periods *STRETCH_POINTS : 0),
        .spread = ARENA_NEW(memory, lanes, periods),
        .condensed = ARENA_NEW(memory, lanes, points)};
    if (stretches && !memory->failed)
        find_shares(transform);
    for (size_t fold = 0; fold < transform->folds; fold++) {
        transform->folded[fold] = ARENA_NEW(memory, lanes, (points >> fold) + 1);
        transform->families[fold] =
            make_family(transform, memory, 1U << fold, 2U << fold, points >> fold);
    }
    transform->families[transform->folds] =
        make_family(transform, memory, 0, 1U << transform->folds, points >> (transform->folds - 1));
}

static void condense(const cosine_transform *transform, const lanes *series) {
    for (size_t stretch = 0; stretch < transform->stretches; stretch++) {
        size_t first = stretch_start(transform, stretch);
        kernels_chosen()->multiply(
            &(product){.rows = STRETCH_POINTS,
                       .depth = stretch_start(transform, stretch + 1) - first,
                       .groups = 1,
                       .a = transform->shares + first * STRETCH_POINTS,
                       .a_row = 1,
                       .a_depth = STRETCH_POINTS,
                       .b = series[first],
                       .b_depth = LANES,
                       .c = transform->condensed[stretch * STRETCH_POINTS],
                       .c_row = LANES});
    }
}

static void spread(const cosine_transform *transform, row_product series, const size_t *periods,
                   size_t rows) {
    if (rows < transform->periods)
        memset(transform->spread, 0, transform->periods * sizeof(lanes));
    for (size_t row = 0; row < rows; row++) {
        const double *a = series.a + row * series.a_row, *b = series.b + row * series.b_row;
        lanes values;
        UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
            values[lane] = a[lane] * (series.b_is_scalar ? *b : b[lane]);
        }
        memcpy(transform->spread[periods ? periods[row] : row], values, sizeof values);
    }
}

static void apply_family(const wave_family *family, const lanes *series, lanes *out) {
    if (family->count)
        kernels_chosen()->multiply(&(product){.rows = family->count,
                                              .depth = family->points,
                                              .groups = 1,
                                              .a = family->cosines,
                                              .a_row = family->wave_stride,
                                              .a_depth = family->point_stride,
                                              .b = series[0],
                                              .b_depth = LANES,
                                              .c = out[family->first],
                                              .c_row = family->step * LANES});
}

/* Odd waves are opposite about the middle and even ones symmetric, so a fold halves the work. The
 * even ones are then all the waves of a series half as long. */
void cosines_apply(const cosine_transform *transform, row_product series, const size_t *periods,
                   size_t rows, lanes *out) {
    static const double one = 1;
    if (rows < transform->periods || transform->stretches) {
        spread(transform, series, periods, rows);
        condense(transform, (const lanes *)transform->spread);
        series = (row_product){(transform->stretches ? transform->condensed : transform->spread)[0],
                               &one, LANES, 0, true};
    }
    for (size_t fold = 0; fold < transform->folds; fold++) {
        const lanes *folded = (const lanes *)transform->folded[fold];
        kernels_chosen()->fold(transform->folded[fold][0], &series, transform->points >> fold);
        apply_family(&transform->families[fold], folded + transform->families[fold].points, out);
        series = (row_product){folded[0], &one, LANES, 0, true};
    }
    apply_family(&transform->families[transform->folds],
                 (const lanes *)transform->folded[transform->folds - 1], out);
}
