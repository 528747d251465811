#include "estimate/inference/cadf.h"

/* With fewer, a t ratio has no variance, and one short unit could decide the mean. */
enum { FEWEST_DEGREES = 3 };

/* Of a column's squares: a pivot this small has no more than a few true digits. */
static const double least_pivot = 1e-11;

/* The constant, any trend, the average's lagged level and its steps; then the unit's lagged steps,
 * its lagged level and its step. */
static size_t common_columns(const cadf *model) {
    return 3 + model->trend + model->lags;
}

static size_t all_columns(const cadf *model) {
    return common_columns(model) + model->lags + 2;
}

void cadf_init(cadf *model, arena *memory, const scce_panel *panel, size_t lags, bool trend) {
    size_t periods = panel->periods;
    *model = (cadf){.lags = lags,
                    .trend = trend,
                    .times = panel->times,
                    .periods = periods,
                    .runs = ARENA_NEW(memory, row_run, periods),
                    .steps = ARENA_NEW(memory, lanes, periods),
                    .levels = ARENA_NEW(memory, lanes, periods),
                    .mean_steps = ARENA_NEW(memory, lanes, periods),
                    .mean_levels = ARENA_NEW(memory, lanes, periods),
                    .counts = ARENA_NEW(memory, double, periods),
                    .sums = ARENA_NEW(memory, lanes, periods)};
    size_t columns = all_columns(model);
    model->matrix = ARENA_NEW(memory, lanes, columns * periods);
    model->moments = ARENA_NEW(memory, lanes, pair_count(columns) + 2 * columns);
}

void cadf_use_group(cadf *model, const series_group *group) {
    model->group = group;
    model->run_count = model->rows = 0;
    for (size_t row = 0; row < group->rows; row++) {
        if (!row || cadf_gap(model, row) > 1)
            model->runs[model->run_count++] = (row_run){row, 0};
        model->rows += ++model->runs[model->run_count - 1].count > model->lags + 1;
    }
}

/* Takes out each unit's own drift. That changes nothing in a balanced panel, and keeps the drifts
 * out of the averages where units come and go. */
static void remove_drift(const cadf *model, lanes *steps) {
    const series_group *group = model->group;
    if (!model->trend || group->rows < 2)
        return;
    lanes drift = {0};
    double span = (double)((uint64_t)model->times[group->periods[group->rows - 1]] -
                           (uint64_t)model->times[group->periods[0]]);
    for (size_t row = 1; row < group->rows; row++)
        UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
            drift[lane] += steps[row][lane];
        }
    for (size_t row = 1; row < group->rows; row++) {
        double share = (model->run_count > 1 ? cadf_gap(model, row) : 1) / span;
        UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
            steps[row][lane] -= share * drift[lane];
        }
    }
}

void cadf_start_averages(cadf *model) {
    memset(model->mean_steps, 0, model->periods * sizeof(lanes));
    memset(model->sums, 0, model->periods * sizeof(lanes));
    memset(model->counts, 0, model->periods * sizeof(double));
}

void cadf_add_steps(cadf *model) {
    kernels_chosen()->map(OP_ADD, model->sums[0], model->sums[0], model->steps[0],
                          model->group->rows * LANES);
}

void cadf_fold_group(cadf *model) {
    const series_group *group = model->group;
    remove_drift(model, model->sums);
    for (const row_run *run = model->runs; run < model->runs + model->run_count; run++)
        for (size_t row = run->first + 1; row < run->first + run->count; row++) {
            double *restrict total = model->mean_steps[group->periods[row]];
            model->counts[group->periods[row]] += (double)group->units;
            UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
                total[lane] += model->sums[row][lane];
            }
        }
    memset(model->sums, 0, group->rows * sizeof(lanes));
}

static void accumulate(lanes *levels, const lanes *steps, size_t rows) {
    static const lanes ones = {1, 1, 1, 1, 1, 1, 1, 1};
    memcpy(levels, steps, rows * sizeof(lanes));
    kernels_chosen()->recurse(levels[0], rows, ones, (lanes){0});
}

/* The average level is the sum of the average steps, so it does not jump as units come and go. */
void cadf_finish_averages(cadf *model, bool of_units) {
    for (size_t t = 0; t < model->periods; t++) {
        double *mean = model->mean_steps[t], all = lanes_sum(mean);
        for (size_t lane = 0; lane < LANES; lane++)
            mean[lane] = (of_units ? all : mean[lane]) / fmax(model->counts[t], 1);
    }
    accumulate(model->mean_levels, (const lanes *)model->mean_steps, model->periods);
}

/* A series at some lag, in the rows of the regression. It is by period, or else by row. */
static void put_column(const cadf *model, size_t column, lanes *series, bool by_period,
                       size_t lag) {
    lanes *out = model->matrix + column * model->rows;
    size_t skipped = model->lags + 1;
    for (const row_run *run = model->runs; run < model->runs + model->run_count; run++) {
        if (run->count <= skipped)
            continue;
        size_t first = (by_period ? model->group->periods[run->first] : run->first) + skipped;
        memcpy(out, series + first - lag, (run->count - skipped) * sizeof(lanes));
        out += run->count - skipped;
    }
}

bool cadf_set_averages(cadf *model) {
    const series_group *group = model->group;
    if (model->rows + 1 < all_columns(model) + FEWEST_DEGREES)
        return false;
    for (size_t row = 0; row < model->rows; row++)
        for (size_t lane = 0; lane < LANES; lane++)
            model->matrix[row][lane] = 1;
    size_t column = 1;
    double time = 0;
    for (size_t row = 0; model->trend && row < group->rows; row++) {
        time += row ? cadf_gap(model, row) : 0;
        for (size_t lane = 0; lane < LANES; lane++)
            model->levels[row][lane] = time;
    }
    if (model->trend)
        put_column(model, column++, model->levels, false, 0);
    put_column(model, column++, model->mean_levels, true, 1);
    for (size_t lag = 0; lag <= model->lags; lag++)
        put_column(model, column++, model->mean_steps, true, lag);
    return true;
}

/* Leaves in the moments what the earlier columns do not explain of each. */
static void eliminate(lanes *moments, size_t columns, lanes sound) {
    lanes *limits = moments + pair_count(columns), *pivots_column = limits + columns;
    for (size_t k = 0; k < columns; k++)
        for (size_t lane = 0; lane < LANES; lane++)
            limits[k][lane] = least_pivot * moments[pair_at(k, k)][lane];
    for (size_t k = 0; k < columns; k++) {
        lanes reciprocal;
        for (size_t lane = 0; lane < LANES; lane++) {
            double pivot = moments[pair_at(k, k)][lane], solid = pivot > limits[k][lane] ? 1 : 0;
            reciprocal[lane] = solid / (solid * pivot + (1 - solid));
            sound[lane] *= solid;
        }
        for (size_t i = k + 1; i < columns; i++) {
            lanes *row = moments + pair_count(i), factor;
            memcpy(pivots_column[i], row[k], sizeof(lanes));
            for (size_t lane = 0; lane < LANES; lane++)
                factor[lane] = row[k][lane] * reciprocal[lane];
            for (size_t j = k + 1; j <= i; j++) {
                lanes left;
                UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
                    left[lane] = row[j][lane] - factor[lane] * pivots_column[j][lane];
                }
                memcpy(row[j], left, sizeof left);
            }
        }
    }
}

void cadf_ratios(cadf *model, lanes ratios) {
    size_t column = common_columns(model), last = all_columns(model) - 1;
    remove_drift(model, model->steps);
    accumulate(model->levels, (const lanes *)model->steps, model->group->rows);
    for (size_t lag = 1; lag <= model->lags; lag++)
        put_column(model, column++, model->steps, false, lag);
    put_column(model, last - 1, model->levels, false, 1);
    put_column(model, last, model->steps, false, 0);
    kernels_chosen()->moments(model->moments[0], NULL, model->matrix[0], last + 1, model->rows,
                              model->rows);
    lanes sound = {1, 1, 1, 1, 1, 1, 1, 1};
    eliminate(model->moments, last + 1, sound);
    const double *level = model->moments[pair_at(last - 1, last - 1)];
    const double *both = model->moments[pair_at(last, last - 1)];
    const double *squares = model->moments[pair_at(last, last)];
    for (size_t lane = 0; lane < LANES; lane++)
        ratios[lane] = sound[lane] ? both[lane] / sqrt(level[lane]) /
                                         sqrt(squares[lane] / (double)(model->rows - last))
                                   : NAN;
}
