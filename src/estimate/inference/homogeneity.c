/* Tests of equal slopes: Pesaran and Yamagata's (2008), and Blomquist and Westerlund's (2013) for
 * serial correlation. Both weigh unit i by A inv(V) A, with A = X'MX and V the variance of its
 * score X'Me, and they differ in V. docs/diagnostics.md defines them. */
#include "algebra/distributions.h"
#include "estimate/inference/sandwich.h"
#include "estimate/regression/by_unit.h"

/* A variance is worth dividing by if it has two true digits. */
static const double least_noises = 100;

/* Of a score's variance: a pivot this small is rounding. */
static const double least_pivot = 1e-11;

/* Over the units, the distance of their slopes from the pooled ones plus d is
 * squares - 2 d'pull + d'weight d. */
typedef struct {
    double squares, pull[SCCE_MAX_REGRESSORS], units;
    slope_matrix weight;
} distances;

typedef struct {
    const regression *pooled;
    measurement *job;
    bool is_robust;
    distances plain, scaled; /* the second has each unit's over their standard deviation */
} evidence;

/* Into the pairs of the regressors. The residuals lack the basis's share of the errors' variance,
 * which `scale` gives back. */
static void find_long_run_variances(const evidence *found, const unit_pattern *pattern,
                                    size_t block, double scale, lanes *variances) {
    workspace *work = found->job->subject->work;
    size_t size = measurement_regressors(found->job), length = pattern->rows * LANES;
    const double *projected = regression_errors(found->pooled, pattern, block, work->errors);
    double *scores = work->scratch, *smoothed = scores + size * length;
    lanes products[SCCE_MAX_REGRESSORS * (2 * SCCE_MAX_REGRESSORS + 1)];
    for (size_t j = 0; j < size; j++) {
        kernels_chosen()->map(OP_MULTIPLY, scores + j * length, projected + (j + 1) * length,
                              work->errors, length);
        bartlett_smooth(work->panel, pattern, option_whole(&found->job->options, OPTION_HAC_LAGS),
                        scores + j * length, smoothed + j * length);
    }
    kernels_chosen()->moments(products[0], NULL, scores, 2 * size, pattern->rows, pattern->rows);
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j <= i; j++)
            for (size_t lane = 0; lane < LANES; lane++)
                variances[pair_at(i + 1, j + 1)][lane] =
                    scale *
                    (products[pair_at(size + i, j)][lane] + products[pair_at(size + j, i)][lane]);
}

/* `solved` is inv(V) times the columns of A, and then times the scores. */
static void add_unit(distances *sums, double share, size_t size, const lanes *moments,
                     const lanes *scores, const lanes *solved, size_t lane) {
    sums->units += share;
    for (size_t k = 0; k < size; k++) {
        const lanes *row = solved + k * (size + 1);
        sums->squares += share * scores[k][lane] * row[size][lane];
        for (size_t i = 0; i < size; i++) {
            double moment = share * moments[pair_at(i + 1, k + 1)][lane];
            sums->pull[i] += moment * row[size][lane];
            for (size_t j = 0; j <= i; j++)
                sums->weight[i][j] += moment * row[j][lane];
        }
    }
}

static void add_block(evidence *found, const unit_pattern *pattern, size_t block, double degrees) {
    const regression *pooled = found->pooled;
    size_t size = measurement_regressors(found->job), at = pattern->first_block + block;
    const lanes *moments = (const lanes *)pooled->tier->moments + at * pair_count(size + 1);
    lanes squares, noise, variances[MOST_PAIRS], limits[MOST_VARIABLES] = {{0}};
    lanes scores[SCCE_MAX_REGRESSORS], solved[SCCE_MAX_REGRESSORS * MOST_VARIABLES];
    scce_status statuses[LANES];
    regression_units(pooled, at, solved, statuses);
    regression_squares(pooled->work, pooled->tier, at, pooled->summary.slopes, squares, noise);
    regression_scores(pooled, at, pooled->summary.slopes, scores);
    for (size_t pair = 0; pair < pair_count(size + 1); pair++)
        for (size_t lane = 0; lane < LANES; lane++)
            variances[pair][lane] = moments[pair][lane] * (squares[lane] / degrees);
    if (found->is_robust)
        find_long_run_variances(found, pattern, block, (double)pattern->rows / degrees, variances);
    for (size_t i = 0; i < size; i++) {
        for (size_t lane = 0; lane < LANES; lane++)
            limits[i + 1][lane] = least_pivot * variances[pair_at(i + 1, i + 1)][lane];
        for (size_t j = 0; j <= size; j++)
            memcpy(solved[i * (size + 1) + j],
                   j < size ? moments[pair_at(i + 1, j + 1)] : scores[i], sizeof(lanes));
    }
    solver system;
    solver_factor(&system, size, variances[0], limits[0]);
    solver_solve_many(&system, solved, size + 1);
    double k = (double)size;
    double variance = 2 * k * (found->is_robust ? 1 : (degrees - k - 1) / (degrees + 1));
    for (size_t lane = 0; lane < LANES; lane++) {
        if (!pooled->used[at][lane] || statuses[lane] || !system.sound[lane] ||
            !(squares[lane] > least_noises * noise[lane]))
            continue;
        add_unit(&found->plain, 1, size, moments, (const lanes *)scores, (const lanes *)solved,
                 lane);
        add_unit(&found->scaled, 1 / sqrt(variance), size, moments, (const lanes *)scores,
                 (const lanes *)solved, lane);
    }
}

/* At the weighted slopes, which make the plain distances least. */
static scce_status conclude(const evidence *found, scce_test_result *out) {
    const distances *sums = &found->scaled;
    size_t size = measurement_regressors(found->job);
    double shift[SCCE_MAX_REGRESSORS], excess = sums->squares - (double)size * sums->units;
    if (!solver_solve_one(size, found->plain.weight, 0, found->plain.pull, shift))
        return SCCE_COLLINEAR;
    for (size_t i = 0; i < size; i++) {
        excess -= 2 * shift[i] * sums->pull[i];
        for (size_t j = 0; j <= i; j++)
            excess += (i == j ? 1 : 2) * shift[i] * sums->weight[i][j] * shift[j];
    }
    if (!isfinite(excess))
        return SCCE_NOT_FINITE;
    out->statistic = excess / sqrt(found->plain.units);
    out->p_value = normal_upper(out->statistic);
    return SCCE_OK;
}

static scce_status test(measurement *job, bool is_robust, scce_test_result *out) {
    estimate *subject = job->subject;
    const scce_panel *panel = subject->work->panel;
    scce_status status = measurement_check_residuals(subject);
    if (status || (is_robust && !workspace_reserve(subject->work)))
        return status ? status : SCCE_NO_MEMORY;
    evidence found = {.pooled = subject->fitted->pooling == SCCE_POOLED ? subject->fitted
                                                                        : subject->other_pooling,
                      .job = job,
                      .is_robust = is_robust};
    for (size_t g = 0; g < panel->pattern_count; g++) {
        const unit_pattern *pattern = &panel->patterns[g];
        size_t degrees = pattern->rows - found.pooled->tier->ranks[g];
        for (size_t block = 0; degrees > panel->variables && block < blocks_for(pattern->units);
             block++)
            add_block(&found, pattern, block, (double)degrees);
        if (interruption_check(job->work->root->watch))
            return SCCE_INTERRUPTED;
    }
    job->details.units = (size_t)found.plain.units;
    job->details.left_out = found.pooled->summary.units - job->details.units;
    if (job->details.units >= 3)
        return conclude(&found, out);
    return measurement_refuse(
        job, SCCE_TOO_FEW_UNITS,
        "it needs three units with slopes of their own and two periods to spare");
}

static scce_status plain_test(measurement *job, scce_test_result *out) {
    return test(job, false, out);
}

static scce_status robust_test(measurement *job, scce_test_result *out) {
    return test(job, true, out);
}

static bool applies(const estimator *method) {
    return !method->across_units;
}

static work_cost robust_cost(const estimator *method, const option_values *options,
                             const panel_size *size) {
    return (work_cost){.nanoseconds = 2 * estimator_cost(method, options, size).nanoseconds +
                                      2 * panel_values(size)};
}

static void describe_plain(const estimator *method, const option_values *options, uint64_t seed,
                           text *out) {
    (void)method, (void)options, (void)seed;
    text_put(out, "A small p-value for equal slopes favours a mean group. Pesaran and Yamagata's "
                  "(2008) test is one-sided, and rejects too often if the errors are serially "
                  "correlated.");
}

static void describe_robust(const estimator *method, const option_values *options, uint64_t seed,
                            text *out) {
    (void)method, (void)seed;
    size_t lags = option_whole(options, OPTION_HAC_LAGS);
    text_print(out,
               "The HAC test of equal slopes (Blomquist and Westerlund 2013) is one-sided, with "
               "Bartlett weights over %zu lag%s. It has little power unless T is large.",
               lags, plural(lags));
}

#define FAMILY .is_test = true, .on_request = true, .hypothesis = "equal slopes", .applies = applies

const measure homogeneity_measure = {.name = "homogeneity",
                                     FAMILY,
                                     .label = "Equal slopes (p)",
                                     .family = "test of equal slopes",
                                     .steps = &(const measure_steps){.test = plain_test},
                                     .describe = describe_plain};

const measure homogeneity_hac_measure = {.name = "homogeneity_hac",
                                         FAMILY,
                                         .options = OPTION_BIT(OPTION_HAC_LAGS),
                                         .label = "Equal slopes, HAC (p)",
                                         .family = "HAC test of equal slopes",
                                         .cost = robust_cost,
                                         .steps = &(const measure_steps){.test = robust_test},
                                         .describe = describe_robust};
