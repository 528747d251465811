/* Errors that allow for dependence between units as well as within them. The combination is this
 * project's own; docs/method.md defines it and credits its parts. */
#include "estimate/inference/sandwich.h"
#include "estimate/inference/wave_noise.h"
#include "estimate/projection/recall.h"
#include "estimate/regression/by_unit.h"

#include <math.h>

typedef struct {
    cosine_transform transform;
    wave_noise noise;
    recalled_basis basis; /* of the latest pattern */
    lanes *scores;        /* [regressor][wave] of one block */
    lanes *shares; /* [wave]: one regressor's centred waves of the units' shares of the error */
    lanes *sums;   /* [regressor][wave]: those summed over blocks */
    double within[SCCE_MAX_REGRESSORS]; /* their squares, summed */
    lanes weights[SCCE_MAX_REGRESSORS *
                  SCCE_MAX_REGRESSORS]; /* the inverse of X'MX, or of a block's */
} wave_sums;

static size_t waves_for(size_t periods) {
    return smaller(periods - 1,
                   (size_t)operation_apply(OP_POWER, (double)periods * (double)periods, 1.0 / 3));
}

static wave_sums *find_state(measurement *job) {
    workspace *work = job->subject->work;
    arena *memory = work->memory;
    arena_retry(memory);
    if (job->state)
        return job->state;
    size_t waves = waves_for(work->panel->periods),
           count = measurement_regressors(job) * (waves + 1);
    wave_sums *made = ARENA_NEW(memory, wave_sums, 1);
    lanes *room = ARENA_NEW(memory, lanes, 3 * count);
    if (!workspace_reserve(work) || memory->failed)
        return NULL;
    *made = (wave_sums){.scores = room, .sums = room + count, .shares = room + 2 * count};
    cosines_init(&made->transform, memory, work->panel->periods, waves);
    wave_noise_init(&made->noise, memory, &made->transform);
    return job->state = memory->failed ? NULL : made;
}

/* `weights` turn the regressors' scores into shares of this one's error. */
static void add_shares(wave_sums *state, size_t regressor, const lanes *weights, size_t size) {
    const kernels *run = kernels_chosen();
    size_t waves = state->transform.waves;
    lanes lost_total = {0};
    term terms[1 + SCCE_MAX_REGRESSORS] = {{lost_total, state->noise.means + 1}};
    for (size_t j = 0; j < size; j++) {
        const lanes *scores = (const lanes *)state->scores + j * (waves + 1);
        terms[1 + j] = (term){weights[j], scores[1]};
        for (size_t lane = 0; lane < LANES; lane++)
            lost_total[lane] -= weights[j][lane] * scores[0][lane];
    }
    double *shares = state->shares[0], *sums = state->sums[regressor * waves];
    run->combine(shares, waves, terms, 1, size);
    run->map(OP_ADD, sums, sums, shares, waves * LANES);
    state->within[regressor] += run->dot(shares, shares, waves);
}

static void find_weights(wave_sums *state, const regression *result, size_t block) {
    size_t size = result->work->panel->variables - 1;
    memset(state->weights, 0, size * size * sizeof(lanes));
    for (size_t j = 0; j < size; j++)
        for (size_t lane = 0; lane < LANES; lane++)
            state->weights[j * (size + 1)][lane] = 1;
    regression_influence(result, block, state->weights, size);
}

static void add_block(measurement *job, const unit_pattern *pattern, size_t block) {
    wave_sums *state = job->state;
    const regression *result = job->subject->fitted;
    double *errors = job->subject->work->errors;
    size_t size = measurement_regressors(job);
    const double *projected = recall_residuals(&state->basis, block);
    regression_common_errors(result, pattern, block, projected, errors);
    for (size_t j = 0; j < size; j++)
        cosines_apply(
            &state->transform,
            (row_product){projected + (j + 1) * pattern->rows * LANES, errors, LANES, LANES, false},
            pattern->periods, pattern->rows, state->scores + j * (state->transform.waves + 1));
    if (result->pooling == SCCE_MEAN_GROUP)
        find_weights(state, result, pattern->first_block + block);
    for (size_t j = 0; j < size; j++)
        add_shares(state, j, (const lanes *)state->weights + j * size, size);
}

/* Returns how many of the pattern's units are in the estimate, and recalls their basis. */
static double take_pattern(wave_sums *state, const regression *result,
                           const unit_pattern *pattern) {
    double units = 0;
    for (size_t block = 0; block < blocks_for(pattern->units); block++)
        units += lanes_sum(result->used[pattern->first_block + block]);
    if (units && state->basis.pattern != pattern)
        state->basis = recall_basis(result->work, result->tier, pattern);
    return units;
}

static bool find_correction(wave_sums *state, const regression *result, wave_correction *out) {
    const scce_panel *panel = result->work->panel;
    state->basis.pattern = NULL;
    wave_noise_start(&state->noise);
    for (const unit_pattern *at = panel->patterns; at < panel->patterns + panel->pattern_count;
         at++) {
        double units = take_pattern(state, result, at);
        if (units)
            wave_noise_add(&state->noise, &state->basis.columns, at->periods, units);
    }
    return wave_noise_finish(&state->noise, out);
}

static void sum_waves(measurement *job) {
    const scce_panel *panel = job->subject->work->panel;
    wave_sums *state = job->state;
    memset(state->sums, 0, measurement_regressors(job) * state->transform.waves * sizeof(lanes));
    memset(state->within, 0, sizeof state->within);
    find_weights(state, job->subject->fitted, 0);
    for (const unit_pattern *at = panel->patterns; at < panel->patterns + panel->pattern_count;
         at++) {
        size_t blocks = take_pattern(state, job->subject->fitted, at) ? blocks_for(at->units) : 0;
        for (size_t block = 0; block < blocks; block++)
            add_block(job, at, block);
    }
}

static double over_time(const wave_sums *state, size_t i, size_t j) {
    size_t waves = state->transform.waves;
    double sum = 0;
    for (size_t k = 0; k < waves; k++)
        sum += lanes_sum(state->sums[i * waves + k]) * lanes_sum(state->sums[j * waves + k]);
    return sum;
}

/* Takes the covariance by unit, keeps of each variance what the waves miss, and adds theirs. */
static void combine(const measurement *job, wave_correction correction, slope_intervals *out) {
    const wave_sums *state = job->state;
    size_t size = measurement_regressors(job);
    double kept[SCCE_MAX_REGRESSORS], units = (double)job->subject->fitted->summary.units;
    for (size_t i = 0; i < size; i++) {
        double by_unit = out->covariance[i][i],
               extra = by_unit - correction.scale * state->within[i];
        kept[i] = extra > 0 ? sqrt(extra / by_unit) : 0;
        for (size_t j = 0; j <= i; j++) {
            double in_time = correction.scale * over_time(state, i, j);
            double whole = in_time + kept[i] * kept[j] * out->covariance[i][j],
                   share = in_time / whole;
            out->covariance[i][j] = out->covariance[j][i] = whole;
            if (j == i)
                out->degrees[i] = 1 / (share * share / correction.degrees +
                                       (1 - share) * (1 - share) / (units - 1));
        }
    }
}

static scce_status intervals(measurement *job, slope_intervals *out) {
    const regression *result = job->subject->fitted;
    wave_sums *state = find_state(job);
    if (!state)
        return SCCE_NO_MEMORY;
    wave_correction correction;
    if (!find_correction(state, result, &correction))
        return SCCE_TOO_FEW_PERIODS;
    sum_waves(job);
    if (result->pooling == SCCE_POOLED)
        clustered_covariance(result, result->summary.slopes, out);
    else
        spread_covariance(job->subject->reported, out);
    combine(job, correction, out);
    for (size_t j = 0; j < measurement_regressors(job); j++)
        if (isnan(out->degrees[j]))
            return SCCE_EXACT_FIT;
    return intervals_from_covariance(job, out);
}

static bool prepare(measurement *job) {
    job->subject->fitted->work->keeps_coefficients = true;
    return true;
}

static work_cost cost(const estimator *method, const option_values *options,
                      const panel_size *size) {
    size_t waves = waves_for(size->periods);
    double columns = (double)estimator_columns(method, options, size);
    double pairs = (double)larger(size->patterns, 1) * columns * (columns + LANES) / 2;
    double series = (double)(padded(size->units) * (size->variables - 1));
    double multiplications = (pairs + series) * cosines_work(size->periods, waves) +
                             pairs * (double)(waves * waves) / 2 + 2 * columns * panel_values(size);
    double doubles = cosines_doubles(size->periods, waves) +
                     wave_noise_doubles(size->periods, waves) +
                     2 * columns * panel_values(size) / (double)size->periods;
    return (work_cost){0.04 * multiplications + 0.3 * panel_values(size) + 3000,
                       sizeof(double) * doubles};
}

static void describe(const estimator *method, const option_values *options, uint64_t seed,
                     text *out) {
    (void)method, (void)options, (void)seed;
    text_put(out,
             "Two-way errors allow for dependence between units and over time. Their intervals "
             "use Student's t on the d.f. shown.");
}

const measure two_way_measure = {
    .name = "two_way",
    .options = OPTION_BIT(OPTION_LEVEL),
    .finds_degrees = true,
    .cost = cost,
    .steps = &(const measure_steps){.prepare = prepare, .intervals = intervals},
    .describe = describe};
