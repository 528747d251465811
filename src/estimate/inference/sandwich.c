#include "estimate/inference/sandwich.h"

static void add_outer_products(lanes *restrict sums, const lanes *restrict values,
                               const double *restrict weights, size_t size) {
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j <= i; j++)
            for (size_t lane = 0; lane < LANES; lane++)
                sums[pair_at(i, j)][lane] += weights[lane] * values[i][lane] * values[j][lane];
}

static void set_covariance(const lanes *sums, double scale, size_t size, slope_intervals *out) {
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j < size; j++)
            out->covariance[i][j] = scale * lanes_sum(sums[pair_at(i, j)]);
}

void sandwich(const regression *result, slope_intervals *out) {
    const solver *system = &result->system;
    size_t size = system->size;
    for (int side = 0; side < 2; side++) {
        lanes columns[SCCE_MAX_REGRESSORS / LANES][SCCE_MAX_REGRESSORS];
        for (size_t i = 0; i < size; i++) {
            for (size_t block = 0; block < COUNT_OF(columns); block++)
                memset(columns[block][i], 0, sizeof(lanes));
            for (size_t j = 0; j < size; j++)
                columns[j / LANES][i][j % LANES] = out->covariance[i][j];
        }
        for (size_t block = 0; block < blocks_for(size); block++)
            solver_solve(system, columns[block]);
        for (size_t i = 0; i < size; i++)
            for (size_t j = 0; j < size; j++)
                out->covariance[j][i] = columns[j / LANES][i][j % LANES];
    }
}

void clustered_covariance(const regression *result, const double *slopes, slope_intervals *out) {
    size_t size = result->work->panel->variables - 1;
    lanes sums[MOST_PAIRS], scores[SCCE_MAX_REGRESSORS];
    memset(sums, 0, pair_count(size) * sizeof(lanes));
    for (size_t block = 0; block < result->work->panel->blocks; block++) {
        regression_scores(result, block, slopes, scores);
        add_outer_products(sums, (const lanes *)scores, result->used[block], size);
    }
    double units = (double)result->summary.units;
    set_covariance((const lanes *)sums,
                   result->cluster_scale ? result->cluster_scale : units / (units - 1), size, out);
    sandwich(result, out);
}

void spread_covariance(const regression *result, slope_intervals *out) {
    size_t size = result->work->panel->variables - 1;
    lanes sums[MOST_PAIRS], gaps[SCCE_MAX_REGRESSORS];
    memset(sums, 0, pair_count(size) * sizeof(lanes));
    for (size_t block = 0; block < result->work->panel->blocks; block++) {
        for (size_t j = 0; j < size; j++)
            for (size_t lane = 0; lane < LANES; lane++)
                gaps[j][lane] =
                    result->unit_slopes[block * size + j][lane] - result->summary.slopes[j];
        add_outer_products(sums, (const lanes *)gaps, result->used[block], size);
    }
    double units = (double)result->summary.units;
    set_covariance((const lanes *)sums, 1 / (units * (units - 1)), size, out);
}

void bartlett_smooth(const scce_panel *panel, const unit_pattern *pattern, size_t lags,
                     const double *restrict scores, double *restrict out) {
    double step = 1 / ((double)lags + 1);
    for (size_t t = 0; t < pattern->rows; t++) {
        lanes sum;
        for (size_t lane = 0; lane < LANES; lane++)
            sum[lane] = scores[t * LANES + lane] / 2;
        uint64_t now = (uint64_t)panel->times[pattern->periods[t]];
        for (size_t earlier = t; earlier-- > 0;) {
            uint64_t lag = now - (uint64_t)panel->times[pattern->periods[earlier]];
            if (lag > lags)
                break;
            double weight = 1 - (double)lag * step;
            for (size_t lane = 0; lane < LANES; lane++)
                sum[lane] += weight * scores[earlier * LANES + lane];
        }
        memcpy(out + t * LANES, sum, sizeof sum);
    }
}
