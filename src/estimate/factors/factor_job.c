#include "estimate/factors/factor_job.h"

#include "estimate/panel/derived.h"

#include <math.h>

/* A series that keeps less than this share of its length adds nothing to the others. */
static const double least_share = 1e-11;

static double inner(const double *a, const double *b, size_t count) {
    double sum = 0;
    for (size_t t = 0; t < count; t++)
        sum += a[t] * b[t];
    return sum;
}

bool series_orthonormalise(double *series, size_t periods, size_t count) {
    double whole = sqrt(inner(series, series, periods)), length = whole;

    /* A pass that removes much leaves its own rounding behind. */
    for (int pass = 0; pass < 2 && (!pass || length < whole / 2); pass++) {
        for (const double *other = series - count * periods; other < series; other += periods) {
            double share = inner(other, series, periods);
            for (size_t t = 0; t < periods; t++)
                series[t] -= share * other[t];
        }
        length = sqrt(inner(series, series, periods));
    }
    double scale = length > least_share * whole ? 1 / length : 0;
    for (size_t t = 0; t < periods; t++)
        series[t] = scale ? scale * series[t] : 0;
    return scale > 0;
}

static void add_known(factor_job *job) {
    job->known += series_orthonormalise(factor_series(job, job->known), job->work->panel->periods,
                                        job->known);
}

void factor_list_known(factor_job *job) {
    const workspace *work = job->work;
    const series_list *observed = &work->input.factors;
    size_t periods = work->panel->periods;
    for (size_t t = 0; t < periods; t++)
        factor_series(job, 0)[t] = 1 / sqrt((double)periods);
    job->known = job->of_units;
    for (size_t s = 0; s < observed->count; s++)
        if (work->seen.common >> s & 1) {
            memcpy(factor_series(job, job->known), observed->values + s * periods,
                   periods * sizeof(double));
            add_known(job);
        }
    if (!work->seen.trend)
        return;
    for (size_t t = 0; t < periods; t++)
        factor_series(job, job->known)[t] = (double)(work->panel->times[t] - work->panel->times[0]);
    add_known(job);
}

void factor_copy_panel(const factor_job *job) {
    derived_copy(job->work->derived, job->work->source->panel,
                 job->of_units     ? LEVEL_NONE
                 : job->of_periods ? LEVEL_RELATIVE
                                   : LEVEL_TRUE);
}

/* At length 1, the change in the fitted values is as large as the residuals of least squares. */
void factor_seeded_start(size_t start, size_t regressors, double *slopes) {
    static const double lengths[] = {1, 2, 0.5, 4};
    double length = lengths[(start - DEFINED_STARTS) % COUNT_OF(lengths)];
    stream source;
    stream_seed(&source, hash_word(hash_text((hash){0, 0}, "starts"), start));
    for (size_t j = 0; j < regressors; j++)
        slopes[j] = length * sqrt(3 / (double)regressors) * (2 * stream_uniform(&source) - 1);
}
