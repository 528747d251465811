/* Tests of linear factors: how much of each unit's CCEP residuals the sieve's nonlinear terms
 * explain. docs/method.md defines both. */
#include "estimate/distributions.h"
#include "estimate/fit.h"

enum { MOST_SHIFTS = 400 };

typedef struct {
    double units, excess, variance;
    size_t shifts;
    double shifted[MOST_SHIFTS];
} evidence;

/* Adds to `sums`, for each unit, the squares of `count` coefficients. */
static void add_squares(const double *restrict coefficients, size_t count, double *restrict sums) {
    for (size_t k = 0; k < count; k++)
        for (size_t lane = 0; lane < LANES; lane++)
            sums[lane] += coefficients[k * LANES + lane] * coefficients[k * LANES + lane];
}

static void add_shifts(scce_fit *fit, const pattern *group, size_t block, const lanes counted,
                       evidence *found) {
    const tier *level = fit->result->level;
    size_t rows = group->rows, periods = fit->work->panel->periods;
    fit_errors(fit, fit->linear, group, block);
    size_t linear = fit->linear->level->columns.rank, rank = level->columns.rank;
    memcpy(fit->errors + rows * LANES, fit->errors, rows * sizeof(lanes));
    lanes whole = {0};
    add_squares(fit->errors, rows, whole);
    for (size_t k = 0; k < found->shifts; k++) {
        size_t shift = k * periods / found->shifts % rows;
        lanes removed = {0}, explained = {0}, shares;
        projector_coefficients(level, 0, rank, fit->errors + shift * LANES, 1, NULL, fit->scratch);
        add_squares(fit->scratch, linear, removed);
        add_squares(fit->scratch + linear * LANES, rank - linear, explained);
        for (size_t lane = 0; lane < LANES; lane++)
            shares[lane] = counted[lane] * explained[lane] /
                           (counted[lane] * (whole[lane] - removed[lane]) + (1 - counted[lane]));
        found->shifted[k] += lanes_sum(shares);
    }
}

/* Adds the units whose residuals are more than noise; marks them in `counted`. */
static void add_scores(const scce_fit *fit, size_t block, double terms, double degrees,
                       lanes counted, evidence *found) {
    const double *slopes = fit->linear->summary.slopes;
    lanes before, after, noise;
    estimate_squares(fit->work, fit->result->level, block, slopes, after, noise);
    estimate_squares(fit->work, fit->linear->level, block, slopes, before, noise);
    for (size_t lane = 0; lane < LANES; lane++) {
        counted[lane] = fit->linear->used[block][lane] && before[lane] > 100 * noise[lane];
        if (counted[lane])
            found->excess += 1 - after[lane] / before[lane] - terms / degrees;
    }
    double units = lanes_sum(counted);
    found->units += units;
    found->variance += units * 2 * terms * (degrees - terms) / (degrees * degrees * (degrees + 2));
}

static scce_status gather(scce_fit *fit, evidence *found) {
    const scce_panel *panel = fit->work->panel;
    scce_status status = SCCE_NOT_APPLICABLE;
    for (size_t g = 0; g < panel->pattern_count; g++) {
        const pattern *group = &panel->patterns[g];
        size_t linear = fit->linear->level->ranks[g], rank = fit->result->level->ranks[g];
        if (rank == group->rows && status == SCCE_NOT_APPLICABLE)
            status = SCCE_TOO_FEW_PERIODS;
        if (rank == linear || rank == group->rows)
            continue;
        status = SCCE_EXACT_FIT;
        for (size_t block = 0; block < blocks_for(group->units); block++) {
            lanes counted;
            add_scores(fit, group->first_block + block, (double)(rank - linear),
                       (double)(group->rows - linear), counted, found);
            if (found->shifts)
                add_shifts(fit, group, block, counted, found);
        }
    }
    return found->units >= 3 ? SCCE_OK : found->units ? SCCE_TOO_FEW_UNITS : status;
}

scce_status linearity_test(scce_fit *fit, scce_test test, scce_test_result *out) {
    if (!fit->result->level->parent)
        return SCCE_NOT_APPLICABLE;
    evidence found = {0};
    if (test == SCCE_TEST_TIME_SHIFT) {
        found.shifts = smaller(fit->work->panel->periods, MOST_SHIFTS);
        if (!fit_reserve_errors(fit))
            return SCCE_NO_MEMORY;
    }
    scce_status status = fit_refresh(fit, &fit->linear, fit->work->tiers, SCCE_POOLED);
    if (!status)
        status = gather(fit, &found);
    if (status)
        return status;
    if (test == SCCE_TEST_SCORE) {
        out->statistic = found.excess / sqrt(found.variance);
        out->p_value = normal_upper(out->statistic);
        return SCCE_OK;
    }
    size_t as_large = 0;
    for (size_t k = 0; k < found.shifts; k++)
        as_large += !(found.shifted[k] < found.shifted[0] * (1 - 1e-12));
    out->statistic = found.shifted[0] / found.units;
    out->p_value = (double)as_large / (double)found.shifts;
    return SCCE_OK;
}
