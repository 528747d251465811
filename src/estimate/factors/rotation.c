#include "estimate/factors/rotation.h"

#include "algebra/eigen.h"

#include <math.h>

/* Of the first factor's squares: a weaker one is the rounding of an exact fit. */
static const double least_strength = 1e-13;

/* Time effects take the loadings' means. A unit that has no loadings is NaN. */
static void gather_loadings(const factor_job *job, double *out) {
    const scce_panel *panel = job->work->panel;
    size_t count = job->count;
    for (size_t r = 0; r < count; r++) {
        double sum = 0, units = 0;
        for (size_t i = 0; i < panel->units; i++) {
            double own = out[i * count + r] = job->loadings[panel_place(panel, i) * count + r];
            sum += isnan(own) ? 0 : own;
            units += !isnan(own);
        }
        for (size_t i = 0; job->of_periods && i < panel->units; i++)
            out[i * count + r] -= sum / units;
    }
}

/* Returns how many components of the loadings are more than rounding. */
static size_t find_axes(eigenproblem *axes, const double *loadings, size_t units) {
    size_t count = axes->size, strong = 0;
    double largest = 0;
    for (size_t at = 0; at < units * count; at++)
        largest = fmax(largest, fabs(loadings[at]));
    for (const double *own = loadings; own < loadings + units * count; own += count)
        for (size_t r = 0; !isnan(*own) && r < count; r++)
            for (size_t s = 0; s < smaller(padded(r + 1), count); s++)
                axes->matrix[triangle_row(r) + s] += own[r] / largest * (own[s] / largest);
    if (!(largest > 0) || !eigen_solve(axes, count))
        return 0;
    while (strong < count && axes->values[strong] > least_strength * axes->values[0])
        strong++;
    return strong;
}

/* A period in which the factors are not identified has them all zero, and is NaN here. Returns the
 * number by which the factor was multiplied. */
static double put_factor(const factor_job *job, const column_set *axes, size_t r, double *out) {
    size_t periods = job->work->panel->periods, live = 0;
    double largest = 0;
    for (size_t t = 0; t < periods; t++) {
        bool is_live = false;
        for (size_t s = 0; s < job->count; s++) {
            double own = factor_series(job, job->known + s)[t];
            out[t] += own * axes->q[s * axes->stride + r];
            is_live |= own != 0 || job->work->panel->pattern_count == 1;
        }
        largest = fabs(out[t]) > fabs(largest) ? out[t] : largest;
        out[t] = is_live ? out[t] : NAN;
        live += is_live;
    }
    double scale = copysign(sqrt((double)live), largest);
    for (size_t t = 0; t < periods; t++)
        out[t] *= scale;
    return scale;
}

void rotation_find(const factor_job *job, arena *memory, found_effects *out) {
    const scce_panel *panel = job->work->panel;
    size_t count = job->count;
    if (!count)
        return;
    arena scratch = {0};
    eigenproblem axes;
    eigen_init(&axes, &scratch, count, count);
    double *loadings = ARENA_NEW(&scratch, double, panel->units *count);
    out->factors = ARENA_NEW(memory, double, count * panel->periods);
    out->loadings = ARENA_NEW(memory, double, count * panel->units);
    memory->failed |= scratch.failed;
    if (!memory->failed) {
        gather_loadings(job, loadings);
        out->factor_count = find_axes(&axes, loadings, panel->units);
    }
    for (size_t r = 0; r < out->factor_count; r++) {
        double scale = put_factor(job, &axes.vectors, r, out->factors + r * panel->periods);
        for (size_t i = 0; i < panel->units; i++)
            for (size_t s = 0; s < count; s++)
                out->loadings[r * panel->units + i] +=
                    loadings[i * count + s] * axes.vectors.q[s * axes.vectors.stride + r] / scale;
    }
    arena_free(&scratch);
}
