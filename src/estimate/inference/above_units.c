#include "estimate/inference/above_units.h"

/* Under the jackknife, a pooled estimate keeps the errors of the whole sample. */
static const regression *source_of_errors(const estimate *subject) {
    return subject->reported->pooling == SCCE_POOLED ? subject->fitted : subject->reported;
}

scce_status clusters_combine(const estimate *subject, const lanes *shares, size_t size,
                             double scale, slope_intervals *out) {
    const unit_clusters *clusters = clusters_of(subject);
    const regression *result = source_of_errors(subject);
    const scce_panel *panel = result->work->panel;
    arena scratch = {0};
    double *sums = ARENA_NEW(&scratch, double, clusters->count *size), count = 0;
    bool *is_used = ARENA_NEW(&scratch, bool, clusters->count);
    for (size_t unit = 0; !scratch.failed && unit < panel->units; unit++) {
        size_t place = panel_place(panel, unit), own = clusters->of_unit[unit];
        if (!result->used[place / LANES][place % LANES])
            continue;
        count += !is_used[own];
        is_used[own] = true;
        for (size_t j = 0; j < size; j++)
            sums[own * size + j] += shares[place / LANES * size + j][place % LANES];
    }
    scce_status status = scratch.failed ? SCCE_NO_MEMORY : count < 2 ? SCCE_TOO_FEW_UNITS : SCCE_OK;
    double units = (double)result->summary.units;
    for (size_t i = 0; !status && i < size; i++) {
        out->degrees[i] = count - 1;
        for (size_t j = 0; j < size; j++) {
            double sum = 0;
            for (const double *own = sums; own < sums + clusters->count * size; own += size)
                sum += own[i] * own[j];
            out->covariance[i][j] = sum * scale * (units - 1) / units * count / (count - 1);
        }
    }
    arena_free(&scratch);
    return status;
}

static void find_shares(const estimate *subject, size_t block, const double *slopes,
                        lanes *shares) {
    const regression *result = subject->reported;
    size_t size = result->work->panel->variables - 1;
    if (result->pooling == SCCE_POOLED) {
        regression_scores(subject->fitted, block, slopes, shares);
        regression_influence(subject->fitted, block, shares, 1);
        return;
    }
    for (size_t j = 0; j < size; j++)
        for (size_t lane = 0; lane < LANES; lane++)
            shares[j][lane] = (result->unit_slopes[block * size + j][lane] - slopes[j]) /
                              (double)result->summary.units;
}

scce_status clusters_intervals(measurement *job, const double *slopes, slope_intervals *out) {
    const estimate *subject = job->subject;
    const regression *result = source_of_errors(subject);
    size_t size = measurement_regressors(job), blocks = subject->work->panel->blocks;
    double units = (double)result->summary.units;
    arena scratch = {0};
    lanes *shares = ARENA_NEW(&scratch, lanes, blocks * size);
    if (!shares)
        return SCCE_NO_MEMORY;
    for (size_t block = 0; block < blocks; block++)
        find_shares(subject, block, slopes, shares + block * size);
    scce_status status =
        clusters_combine(subject, (const lanes *)shares, size,
                         result->cluster_scale ? result->cluster_scale : units / (units - 1), out);
    arena_free(&scratch);
    return status ? status : intervals_from_covariance(job, out);
}
