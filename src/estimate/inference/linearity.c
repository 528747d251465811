/* Tests of linear factors: how much of each unit's CCEP residuals the sieve's nonlinear terms
 * explain. docs/method.md defines both. */
#include "algebra/distributions.h"
#include "algebra/shifts.h"
#include "estimate/inference/measurement.h"
#include "estimate/regression/by_unit.h"

enum { MOST_SHIFTS = 400, SHIFTS_AT_ONCE = 24 };
_Static_assert(2 * MOST_SHIFTS <= SHIFT_POINTS, "the transform must hold all the shifts");

/* A share is worth counting if the unit's squared residuals have two true digits. */
static const double least_noises = 100;

/* A shift that ties with the unshifted data but for rounding counts as a tie. */
static const double tie_slack = 1e-12;

typedef struct {
    regression *linear;
    shifted_products transform; /* made when it first pays */
} linearity;

typedef struct {
    const regression *sieved, *linear;
    shifted_products *transform;
    workspace *work;
    double units, excess, variance;
    size_t shifts, step;
    double shifted[MOST_SHIFTS];
} evidence;

static double sum_of_squares(const double *values, size_t count) {
    double sum = 0;
    for (size_t k = 0; k < count; k++)
        sum += values[k] * values[k];
    return sum;
}

/* The shifted copies of a unit's residuals are overlapping rows of one array, so one product
 * projects many of them. */
static void add_unit_shifts(const column_set *columns, size_t lane, evidence *found) {
    size_t rows = columns->rows, linear = found->linear->tier->columns.rank;
    size_t width = padded(columns->rank), length = rows + found->shifts * found->step;
    double *repeated = found->work->errors + rows * LANES, *coefficients = found->work->scratch;
    for (size_t t = 0; t < length; t++)
        repeated[t] = t < rows ? found->work->errors[t * LANES + lane] : repeated[t - rows];
    double whole = sum_of_squares(repeated, rows);
    for (size_t first = 0; first < found->shifts; first += SHIFTS_AT_ONCE) {
        size_t count = smaller(SHIFTS_AT_ONCE, found->shifts - first);
        kernels_chosen()->multiply(&(product){.rows = count,
                                              .depth = rows,
                                              .groups = width / LANES,
                                              .a = repeated + first * found->step,
                                              .a_row = found->step,
                                              .a_depth = 1,
                                              .b = columns->q,
                                              .b_depth = columns->stride,
                                              .b_group = LANES,
                                              .c = coefficients,
                                              .c_row = width,
                                              .c_group = LANES});
        for (size_t k = 0; k < count; k++) {
            const double *own = coefficients + k * width;
            found->shifted[first + k] += sum_of_squares(own + linear, columns->rank - linear) /
                                         (whole - sum_of_squares(own, linear));
        }
    }
}

/* The same for all the units of a block. */
static void add_transformed_shifts(size_t rank, const lanes counted, evidence *found) {
    const double *errors = found->work->errors;
    size_t linear = found->linear->tier->columns.rank, rows = found->transform->rows;
    lanes whole;
    kernels_chosen()->moments(whole, NULL, errors, 1, rows, rows);
    shifts_apply(found->transform, errors);
    for (size_t shift = 0; shift < found->shifts; shift++) {
        lanes squares[2] = {{0}};
        for (size_t column = 0; column < rank; column++) {
            const double *own = shifts_product(found->transform, shift, column);
            for (size_t lane = 0; lane < LANES; lane++)
                squares[column >= linear][lane] += own[lane] * own[lane];
        }
        for (size_t lane = 0; lane < LANES; lane++)
            if (counted[lane])
                found->shifted[shift] += squares[1][lane] / (whole[lane] - squares[0][lane]);
    }
}

static double plain_nanoseconds(size_t shifts, size_t columns, size_t rows, size_t units) {
    return 0.04 * (double)(shifts * columns) * (double)rows * (double)units;
}

static bool transform_pays(size_t step, size_t shifts, size_t columns, size_t rows, size_t units) {
    return step > 1 && shifts_nanoseconds(step, columns, blocks_for(units)) <
                           plain_nanoseconds(shifts, columns, rows, units);
}

/* False without memory. */
static bool start_transform(const column_set *columns, evidence *found) {
    const regression *sieved = found->sieved;
    arena *memory = found->work->memory;
    shifted_products made = *found->transform;
    if (!made.step)
        shifts_init(&made, memory, found->step,
                    sieve_columns(sieved->tier->shape, sieved->work->source.count));
    if (memory->failed)
        return false;
    *found->transform = made;
    shifts_take_basis(found->transform, columns);
    return true;
}

/* False without memory. */
static bool add_shifts(const unit_pattern *pattern, size_t block, const lanes counted,
                       evidence *found) {
    const column_set *columns = projector_columns(found->sieved->work, found->sieved->tier,
                                                  pattern->periods, pattern->rows);
    bool transforms =
        transform_pays(found->step, found->shifts, columns->rank, pattern->rows, pattern->units);
    if (transforms && !block && !start_transform(columns, found))
        return false;
    regression_errors(found->linear, pattern, block, found->work->errors);
    if (transforms)
        add_transformed_shifts(columns->rank, counted, found);
    for (size_t lane = 0; !transforms && lane < LANES; lane++)
        if (counted[lane])
            add_unit_shifts(columns, lane, found);
    return true;
}

/* Adds the units whose residuals are more than noise; marks them in `counted`. */
static void add_scores(size_t block, double terms, double degrees, lanes counted, evidence *found) {
    const double *slopes = found->linear->summary.slopes;
    lanes before, after, noise;
    regression_squares(found->sieved->work, found->sieved->tier, block, slopes, after, noise);
    regression_squares(found->sieved->work, found->linear->tier, block, slopes, before, noise);
    for (size_t lane = 0; lane < LANES; lane++) {
        counted[lane] =
            found->linear->used[block][lane] && before[lane] > least_noises * noise[lane];
        if (counted[lane])
            found->excess += 1 - after[lane] / before[lane] - terms / degrees;
    }
    double units = lanes_sum(counted);
    found->units += units;
    found->variance += units * 2 * terms * (degrees - terms) / (degrees * degrees * (degrees + 2));
}

static scce_status gather(evidence *found) {
    const scce_panel *panel = found->work->panel;
    scce_status status = SCCE_NOT_APPLICABLE;
    for (size_t g = 0; g < panel->pattern_count; g++) {
        const unit_pattern *pattern = &panel->patterns[g];
        size_t linear = found->linear->tier->ranks[g], rank = found->sieved->tier->ranks[g];
        if (rank == pattern->rows && status == SCCE_NOT_APPLICABLE)
            status = SCCE_TOO_FEW_PERIODS;
        if (rank == linear || rank == pattern->rows)
            continue;
        status = SCCE_EXACT_FIT;
        for (size_t block = 0; block < blocks_for(pattern->units); block++) {
            if (found->shifts && interruption_check(found->work->root->watch))
                return SCCE_INTERRUPTED;
            lanes counted;
            add_scores(pattern->first_block + block, (double)(rank - linear),
                       (double)(pattern->rows - linear), counted, found);
            if (found->shifts && !add_shifts(pattern, block, counted, found))
                return SCCE_NO_MEMORY;
        }
    }
    return found->units >= 3 ? SCCE_OK : found->units ? SCCE_TOO_FEW_UNITS : status;
}

static scce_status examine(measurement *job, evidence *found) {
    const regression *sieved = job->subject->sieved;
    if (!sieved->tier->parent)
        return SCCE_NOT_APPLICABLE;
    arena_retry(job->work->memory);
    if (!job->state)
        job->state = ARENA_NEW(job->work->memory, linearity, 1);
    linearity *state = job->state;
    if (!state)
        return SCCE_NO_MEMORY;
    scce_status status =
        regression_refresh(&state->linear, sieved->work, sieved->work->tiers, SCCE_POOLED);
    found->sieved = sieved;
    found->linear = state->linear;
    found->transform = &state->transform;
    found->work = job->subject->work;
    return status ? status : gather(found);
}

static scce_status score_test(measurement *job, scce_test_result *out) {
    evidence found = {0};
    scce_status status = examine(job, &found);
    if (status)
        return status;
    out->statistic = found.excess / sqrt(found.variance);
    out->p_value = normal_upper(out->statistic);
    return SCCE_OK;
}

static size_t step_for(size_t periods) {
    return (periods + MOST_SHIFTS - 1) / MOST_SHIFTS;
}

static scce_status shift_test(measurement *job, scce_test_result *out) {
    size_t periods = job->subject->work->panel->periods, as_large = 0;
    evidence found = {.step = step_for(periods)};
    found.shifts = periods / found.step;
    scce_status status =
        workspace_reserve(job->subject->work) ? examine(job, &found) : SCCE_NO_MEMORY;
    if (status)
        return status;
    for (size_t k = 0; k < found.shifts; k++)
        as_large += !(found.shifted[k] < found.shifted[0] * (1 - tie_slack));
    out->statistic = found.shifted[0] / found.units;
    out->p_value = (double)as_large / (double)found.shifts;
    return SCCE_OK;
}

/* The null model's moments must be swept too. */
static bool prepare(measurement *job) {
    return projector_tier(job->subject->fitted->work, (sieve){.degree = 1}) != NULL;
}

static work_cost shift_cost(const estimator *method, const option_values *options,
                            const panel_size *size) {
    size_t step = step_for(size->periods), shifts = smaller(size->periods, MOST_SHIFTS);
    size_t columns = estimator_columns(method, options, size);
    if (size->patterns <= 1 && transform_pays(step, shifts, columns, size->periods, size->units))
        return (work_cost){shifts_nanoseconds(step, columns, blocks_for(size->units)),
                           sizeof(double) * shifts_doubles(step, columns)};
    return (work_cost){.nanoseconds =
                           plain_nanoseconds(shifts, columns, size->periods, size->units)};
}

static void describe(const estimator *method, const option_values *options, uint64_t seed,
                     text *out) {
    (void)method, (void)options, (void)seed;
    text_put(out, "A small p-value for linearity favours the sieve. The score test rejects too "
                  "often if the errors are dependent; the time-shift test allows for that.");
}

const measure score_measure = {.name = "score",
                               .is_test = true,
                               .subject = OF_BASIS,
                               .label = "Linearity, score (p)",
                               .short_label = "Score p",
                               .family = "linearity tests",
                               .hypothesis = "linear factors",
                               .applies = estimator_has_sieve,
                               .steps =
                                   &(const measure_steps){.prepare = prepare, .test = score_test},
                               .describe = describe};

const measure time_shift_measure = {
    .name = "time_shift",
    .is_test = true,
    .subject = OF_BASIS,
    .label = "Linearity, time shift (p)",
    .short_label = "Time shift p",
    .family = "linearity tests",
    .hypothesis = "linear factors",
    .applies = estimator_has_sieve,
    .cost = shift_cost,
    .steps = &(const measure_steps){.prepare = prepare, .test = shift_test}};
