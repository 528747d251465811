#include "estimate/regression/regression.h"

#include <math.h>

regression *regression_create(projector *work, const sieve_tier *tier, scce_pooling pooling) {
    const scce_panel *panel = work->panel;
    regression *result = ARENA_NEW(work->memory, regression, 1);
    if (!result)
        return NULL;
    result->work = work;
    result->tier = tier;
    result->pooling = pooling;
    result->used = ARENA_NEW(work->memory, lanes, panel->blocks);
    if (pooling == SCCE_MEAN_GROUP)
        result->unit_slopes = ARENA_NEW(work->memory, lanes, panel->blocks * panel->variables);
    return work->memory->failed ? NULL : result;
}

/* How large a sum of squares can be and still be rounding error. A sweep's subtraction errs by some
 * hundreds of roundings of what it starts from, and removes at most a millionfold. Beyond that,
 * explicit residuals keep eight digits of the data, or sixteen of their squares. */
static inline double noise_of(double projected, double whole, double rounding) {
    double subtracted = 1e6 * projected < whole ? 1e6 * projected : whole;
    return 1e-13 * subtracted + 1e-16 * whole + rounding;
}

static void block_noise(const projector *work, const sieve_tier *tier, size_t block,
                        lanes *restrict noise) {
    size_t variables = work->panel->variables;
    for (size_t v = 0; v < variables; v++) {
        size_t at = block * pair_count(variables) + pair_at(v, v);
        for (size_t lane = 0; lane < LANES; lane++)
            noise[v][lane] = noise_of(tier->moments[at][lane], tier->error_scale[at][lane],
                                      work->panel->rounding[block * variables + v][lane]);
    }
}

static scce_status diagnose(const solver *system, size_t lane, const double *moments,
                            const double *noise, size_t *culprit) {
    *culprit = solver_culprit(system, lane);
    size_t v = *culprit + 1;
    double squares = moments[pair_at(v, v) * LANES + lane];
    return !isfinite(squares)                  ? SCCE_NOT_FINITE
           : squares > noise[v * LANES + lane] ? SCCE_COLLINEAR
                                               : SCCE_ABSORBED;
}

static void solve_slopes(solver *system, size_t regressors, const double *moments,
                         const double *noise, lanes *slopes) {
    solver_factor(system, regressors, moments, noise);
    for (size_t j = 0; j < regressors; j++)
        memcpy(slopes[j], moments + pair_at(j + 1, 0) * LANES, sizeof(lanes));
    solver_solve(system, slopes);
}

static const double *block_moments(const regression *result, size_t block) {
    return result->tier->moments[block * pair_count(result->work->panel->variables)];
}

void regression_units(const regression *result, size_t block, lanes *slopes,
                      scce_status *statuses) {
    const double *moments = block_moments(result, block);
    lanes noise[MOST_VARIABLES];
    solver system;
    size_t culprit;
    block_noise(result->work, result->tier, block, noise);
    solve_slopes(&system, result->work->panel->variables - 1, moments, noise[0], slopes);
    for (size_t lane = 0; lane < LANES; lane++)
        statuses[lane] =
            system.sound[lane] ? SCCE_OK : diagnose(&system, lane, moments, noise[0], &culprit);
}

/* Solves a block's units, and takes the weight from those that have no slopes. */
static void solve_units(regression *result, size_t block) {
    size_t regressors = result->work->panel->variables - 1;
    const double *moments = block_moments(result, block);
    double *used = result->used[block];
    lanes noise[MOST_VARIABLES];
    block_noise(result->work, result->tier, block, noise);
    solve_slopes(&result->system, regressors, moments, noise[0],
                 result->unit_slopes + block * regressors);
    if (lanes_sum(result->system.sound) == LANES)
        return;
    for (size_t lane = 0; lane < LANES; lane++) {
        if (result->system.sound[lane] || !used[lane])
            continue;
        used[lane] = 0;
        if (!result->unit_fault)
            result->unit_fault =
                diagnose(&result->system, lane, moments, noise[0], &result->summary.culprit);
    }
}

/* Takes the weight from the units whose data the basis reproduces, as it does when no other unit
 * shares their periods. */
static void drop_reproduced(regression *result, size_t block) {
    const projector *work = result->work;
    size_t variables = work->panel->variables, first = block * pair_count(variables);
    lanes noise[MOST_VARIABLES];
    block_noise(work, result->tier, block, noise);
    for (size_t lane = 0; lane < LANES; lane++) {
        bool reproduced = work->gram[first][lane] > noise[0][lane];
        for (size_t v = 0; v < variables; v++)
            reproduced &= result->tier->moments[first + pair_at(v, v)][lane] <= noise[v][lane];
        result->used[block][lane] *= !reproduced;
    }
}

/* Sets `used` and the counts. A unit needs a degree of freedom, or one for each of its slopes. */
static void choose_units(regression *result, const lanes *weights) {
    const scce_panel *panel = result->work->panel;
    scce_summary *summary = &result->summary;
    bool own_slopes = result->pooling == SCCE_MEAN_GROUP;
    size_t regressors = panel->variables - 1;
    for (size_t g = 0; g < panel->pattern_count; g++) {
        const unit_pattern *pattern = &panel->patterns[g];
        size_t degrees = pattern->rows - result->tier->ranks[g],
               blocks = blocks_for(pattern->units);
        if (degrees < (own_slopes ? regressors : 1)) {
            memset(result->used + pattern->first_block, 0, blocks * sizeof(lanes));
            continue;
        }
        double units = 0;
        for (size_t block = pattern->first_block; block < pattern->first_block + blocks; block++) {
            memcpy(result->used[block], weights[block], sizeof(lanes));
            if (own_slopes)
                solve_units(result, block);
            else if (panel->pattern_count > 1)
                drop_reproduced(result, block);
            units += lanes_sum(result->used[block]);
        }
        summary->units += (size_t)units;
        summary->observations += (size_t)units * pattern->rows;
        summary->residual_degrees += (size_t)units * (degrees - (own_slopes ? regressors : 0));
    }
}

/* The weighted sum over units of one row from each block's `stride` rows. */
static double total_of(const regression *result, const double *first, size_t stride) {
    lanes sums = {0};
    for (size_t block = 0; block < result->work->panel->blocks; block++)
        UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
            sums[lane] += result->used[block][lane] * first[block * stride * LANES + lane];
        }
    return lanes_sum(sums);
}

static scce_status average_slopes(regression *result) {
    size_t regressors = result->work->panel->variables - 1;
    for (size_t j = 0; j < regressors; j++)
        result->summary.slopes[j] =
            total_of(result, result->unit_slopes[j], regressors) / (double)result->summary.units;
    return SCCE_OK;
}

static scce_status pool_moments(regression *result) {
    const projector *work = result->work;
    scce_summary *summary = &result->summary;
    size_t variables = work->panel->variables, pairs = pair_count(variables);
    lanes moments[MOST_PAIRS], noise[MOST_VARIABLES], slopes[SCCE_MAX_REGRESSORS];
    if (summary->residual_degrees < variables - 1 + result->degrees_lost)
        return SCCE_TOO_FEW_PERIODS;
    summary->residual_degrees -= variables - 1 + result->degrees_lost;
    for (size_t pair = 0; pair < pairs; pair++) {
        result->totals[pair] = total_of(result, result->tier->moments[pair], pairs);
        for (size_t lane = 0; lane < LANES; lane++)
            moments[pair][lane] = result->totals[pair];
    }
    for (size_t v = 0; v < variables; v++) {
        result->noise[v] =
            noise_of(result->totals[pair_at(v, v)],
                     total_of(result, result->tier->error_scale[pair_at(v, v)], pairs),
                     total_of(result, work->panel->rounding[v], variables));
        for (size_t lane = 0; lane < LANES; lane++)
            noise[v][lane] = result->noise[v];
    }
    solve_slopes(&result->system, variables - 1, moments[0], noise[0], slopes);
    if (!result->system.sound[0])
        return diagnose(&result->system, 0, moments[0], noise[0], &summary->culprit);
    for (size_t j = 0; j + 1 < variables; j++)
        summary->slopes[j] = slopes[j][0];
    return SCCE_OK;
}

void regression_fail(regression *result, scce_status cause) {
    result->summary.status = cause;
    for (size_t j = 0; j < SCCE_MAX_REGRESSORS; j++)
        result->summary.slopes[j] = NAN;
}

scce_status regression_update(regression *result, const lanes *weights) {
    const scce_panel *panel = result->work->panel;
    scce_summary *summary = &result->summary;
    *summary = (scce_summary){.rank = panel->pattern_count ? result->tier->ranks[0] : 0};
    result->unit_fault = SCCE_OK;
    choose_units(result, weights);
    if (summary->units >= 2)
        summary->status =
            result->pooling == SCCE_POOLED ? pool_moments(result) : average_slopes(result);
    else if (panel->units >= 2 && result->unit_fault)
        summary->status = result->unit_fault;
    else
        summary->status =
            panel->units < 2 || summary->units ? SCCE_TOO_FEW_UNITS : SCCE_TOO_FEW_PERIODS;
    for (size_t j = 0; j + 1 < panel->variables && !summary->status; j++)
        if (!isfinite(summary->slopes[j]))
            summary->status = SCCE_NOT_FINITE;
    if (summary->status)
        regression_fail(result, summary->status);
    return summary->status;
}

scce_status regression_refresh(regression **kept, projector *work, const sieve_tier *tier,
                               scce_pooling pooling) {
    arena_retry(work->memory);
    if (!*kept)
        *kept = regression_create(work, tier, pooling);
    if (!*kept)
        return SCCE_NO_MEMORY;
    (*kept)->tier = tier;
    return regression_update(*kept, (const lanes *)work->panel->weights);
}

size_t regression_overall_rank(const regression *result, const size_t *all_periods) {
    return projector_columns(result->work, result->tier, all_periods, result->work->panel->periods)
        ->rank;
}

void regression_scores(const regression *result, size_t block, const double *slopes,
                       lanes *scores) {
    size_t size = result->work->panel->variables - 1;
    const double *moments = block_moments(result, block);
    for (size_t i = 0; i < size; i++) {
        lanes score;
        UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
            score[lane] = moments[pair_at(i + 1, 0) * LANES + lane];
        }
        for (size_t j = 0; j < size; j++)
            UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
                score[lane] -= moments[pair_at(i + 1, j + 1) * LANES + lane] * slopes[j];
            }
        UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
            scores[i][lane] = score[lane];
        }
    }
}

void regression_influence(const regression *result, size_t block, lanes *scores, size_t count) {
    const solver *system = &result->system;
    solver own;
    if (result->pooling == SCCE_MEAN_GROUP) {
        lanes noise[MOST_VARIABLES];
        block_noise(result->work, result->tier, block, noise);
        solver_factor(&own, result->work->panel->variables - 1, block_moments(result, block),
                      noise[0]);
        for (size_t j = 0; j < own.size; j++)
            for (size_t lane = 0; lane < LANES; lane++)
                own.reciprocals[j][lane] /= (double)result->summary.units;
        system = &own;
    }
    solver_solve_many(system, scores, count);
}

void regression_squares(const projector *work, const sieve_tier *tier, size_t block,
                        const double *slopes, lanes squares, lanes noise) {
    size_t variables = work->panel->variables;
    const double *moments = tier->moments[block * pair_count(variables)];
    lanes each[MOST_VARIABLES], sum = {0}, limit = {0};
    block_noise(work, tier, block, each);
    for (size_t i = 0; i < variables; i++) {
        double left = i ? -slopes[i - 1] : 1;
        for (size_t lane = 0; lane < LANES; lane++)
            limit[lane] += left * left * each[i][lane];
        for (size_t j = 0; j <= i; j++) {
            double weight = (i == j ? 1 : 2) * left * (j ? -slopes[j - 1] : 1);
            for (size_t lane = 0; lane < LANES; lane++)
                sum[lane] += weight * moments[pair_at(i, j) * LANES + lane];
        }
    }
    memcpy(squares, sum, sizeof sum);
    memcpy(noise, limit, sizeof limit);
}
