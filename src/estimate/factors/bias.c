#include "estimate/factors/bias.h"

void bias_take_panel(gapped *model) {
    gapped_exchange(model, model->values, false);
    for (size_t v = 0; v < model->variables; v++)
        gapped_normalise(model, v);
}

void bias_take_factors(gapped *model) {
    const factor_job *job = model->job;
    gapped_set_count(model, job->count);
    for (size_t column = job->known; column < model->units.size; column++)
        for (size_t t = 0; t < model->periods.count; t++)
            model->series[t * model->width + column] = factor_series(job, column)[t];
}

/* Each cell's inv(F'F) f times inv(L'L) l, over the estimated factors. */
static void find_inverse(gapped *model, double *out) {
    size_t width = model->width;
    double *factors = model->by_unit[0], *loadings = model->by_unit[1];
    for (size_t i = 0; i < model->units.count; i++)
        for (size_t t = 0, at = i * model->stride; t < model->stride; t++, at++) {
            out[at] = 0;
            if (!gapped_is_live(model, at))
                continue;
            side_solve_one(&model->units, i,
                           memcpy(factors, model->series + t * width, width * sizeof(double)));
            side_solve_one(&model->periods, t,
                           memcpy(loadings, model->loadings + i * width, width * sizeof(double)));
            for (size_t column = model->job->known; column < model->units.size; column++)
                out[at] += factors[column] * loadings[column];
        }
}

/* From variances that differ between units. A unit that counts twice has both sums twice. */
static double by_unit(gapped *model, const double *regressor, const double *inverse) {
    size_t stride = model->stride, width = model->width;
    double *slopes = model->pairs, *left = model->plain, total = 0;
    gapped_weigh(model, regressor, left);
    gapped_times_loadings(model, left, model->loadings, false, slopes);
    side_solve(&model->periods, slopes, width);
    gapped_outer(model, left, model->loadings, slopes, left);
    for (size_t i = 0, at = 0; i < model->units.count; i++, at += stride)
        if (model->units.is_live[i])
            total += gapped_dot(model->errors + at, model->errors + at, stride) *
                     gapped_dot(left + at, inverse + at, stride) /
                     (model->roots[i] * model->roots[i]);
    return total;
}

/* From variances that differ between periods. */
static double by_period(const gapped *model, const double *rest, const double *inverse) {
    double total = 0;
    for (size_t t = 0; t < model->periods.count; t++) {
        double squares = 0, overlap = 0;
        for (size_t at = t; at < gapped_cells(model); at += model->stride) {
            squares += model->errors[at] * model->errors[at];
            overlap += rest[at] * inverse[at];
        }
        total += squares * overlap;
    }
    return total;
}

/* From one unit's errors that move its later regressors. Lags count in time, not in rows. */
static void add_feedback(gapped *model, size_t unit, size_t lags, double *out) {
    const int64_t *times = model->job->work->panel->times;
    size_t first = unit * model->stride, width = model->width;
    double *whitened = model->pairs;
    for (size_t s = 0; s < model->periods.count; s++) {
        side_whiten(&model->units, unit, model->series + s * width, whitened + s * width);
        double earlier = 0;
        for (size_t t = s; t-- > 0 && (uint64_t)times[s] - (uint64_t)times[t] <= lags;)
            for (size_t column = model->job->known; column < model->units.size; column++)
                earlier += whitened[s * width + column] * whitened[t * width + column] *
                           model->errors[first + t];
        for (size_t v = 1; v < model->variables; v++)
            out[v - 1] += earlier * model->weights[first + s] *
                          gapped_matrix(model, model->values, v)[first + s];
    }
}

void bias_find(gapped *model, size_t lags, double *out) {
    double *inverse = model->image;
    gapped_evaluate(model);
    gapped_factor_periods(model);
    find_inverse(model, inverse);
    for (size_t v = 1; v < model->variables; v++)
        out[v - 1] = by_unit(model, gapped_matrix(model, model->values, v), inverse) +
                     by_period(model, gapped_matrix(model, model->rests, v), inverse);
    for (size_t i = 0; lags && i < model->units.count; i++)
        add_feedback(model, i, lags, out);
    for (size_t v = 1; v < model->variables; v++)
        out[v - 1] *= model->norms[0] * model->norms[v];
}
