/* Pesaran and Xie's (2021) CD*: the CD of what some principal components leave of y - Xb, less the
 * bias that estimating them causes. */
#include "algebra/distributions.h"
#include "estimate/factors/components.h"
#include "estimate/factors/counting.h"
#include "estimate/inference/measurement.h"
#include "estimate/inference/tested_series.h"

/* Of a unit's squares. What the components leave is a difference, so below this it has no digits.
 */
static const double least_share = 1e-9;

/* Of 1 - theta, by which the statistic is divided. */
static const double least_spread = 1e-9;

typedef struct {
    tested_series series;
    component_data data;
    components model;
    double *scales;   /* [unit]: that give its series length 1 */
    double *loadings; /* [unit][component], of those on factors of length 1 */
    double *rests;    /* [unit]: the length of what they leave */
    double *sums;     /* [period] */
    double *losses, *pulls;
} room;

static bool is_chosen(const option_values *options) {
    return !option_used(options, OPTION_COMPONENTS) || options->automatic;
}

/* The components that are found: those asked for, or one more than the data may choose. */
static size_t reach(const option_values *options, size_t units, size_t periods) {
    return is_chosen(options) ? counting_most(units, periods) + 1
                              : option_whole(options, OPTION_COMPONENTS);
}

static room *find_room(measurement *job) {
    const scce_panel *panel = job->work->panel;
    arena *memory = job->work->memory;
    arena_retry(memory);
    if (job->state)
        return job->state;
    room *made = ARENA_NEW(memory, room, 1);
    if (!made)
        return NULL;
    size_t most = reach(&job->options, panel->units, panel->periods);
    series_init(&made->series, memory, panel);
    made->scales = ARENA_NEW(memory, double, panel->units);
    made->loadings = ARENA_NEW(memory, double, panel->units *most);
    made->rests = ARENA_NEW(memory, double, panel->units);
    made->sums = ARENA_NEW(memory, double, panel->periods);
    made->losses = ARENA_NEW(memory, double, most + 1);
    made->pulls = ARENA_NEW(memory, double, 2 * most);
    return job->state = memory->failed ? NULL : made;
}

static bool is_balanced(const tested_series *series) {
    for (const series_group *at = series->groups; at < series->groups + series->group_count; at++)
        if (at->rows != series->groups->rows ||
            memcmp(at->periods, series->groups->periods, at->rows * sizeof *at->periods) != 0)
            return false;
    return true;
}

static bool units_are_rows(const scce_panel *panel) {
    return panel->units >= panel->periods;
}

/* The groups are balanced, so their values form one matrix. Zeros stand for the units left out. */
static bool load(room *work, measurement *job) {
    const scce_panel *panel = work->series.panel;
    size_t units = work->series.units, periods = work->series.groups->rows;
    components *model = &work->model;
    if (!model->rows)
        components_init(model, job->work->memory, &work->data, 1,
                        larger(panel->units, panel->periods), smaller(panel->units, panel->periods),
                        reach(&job->options, panel->units, panel->periods));
    if (job->work->memory->failed) {
        model->rows = 0;
        return false;
    }
    if (units < panel->units || periods < panel->periods)
        memset(model->values, 0, model->rows * model->stride * sizeof(double));
    size_t unit_step = units_are_rows(panel) ? model->stride : 1;
    size_t period_step = units_are_rows(panel) ? 1 : model->stride;
    for (size_t i = 0; i < units; i++) {
        const double *own = work->series.values + i * periods;
        double squares = 0;
        for (size_t t = 0; t < periods; t++)
            squares += own[t] * own[t];
        double scale = work->scales[i] = 1 / sqrt(squares);
        for (size_t t = 0; t < periods; t++)
            model->values[i * unit_step + t * period_step] = scale * own[t];
    }
    return components_prepare(model);
}

static size_t choose_count(room *work, const option_values *options, size_t found) {
    work->losses[0] = 1;
    for (size_t r = 0; r < found; r++)
        work->losses[r + 1] = work->losses[r] - work->model.eigen.values[r];
    count_rule rule = options->automatic ? (count_rule)option_criterion(options, OPTION_COMPONENTS)
                                         : BY_INFORMATION;
    return counting_choose(rule, work->losses, found - 1, work->series.units,
                           work->series.groups->rows, COMPONENT_NOISE);
}

/* False if the components leave nothing of some unit. */
static bool find_loadings(room *work, size_t count) {
    const components *model = &work->model;
    const column_set *vectors = &model->eigen.vectors;
    bool by_rows = units_are_rows(work->series.panel);
    for (size_t i = 0; i < work->series.units; i++) {
        double *own = work->loadings + i * count, left = 1;
        for (size_t r = 0; r < count; r++) {
            own[r] = model->data->norms[0] *
                     (by_rows ? model->by_right[i * padded(vectors->rank) + r]
                              : vectors->q[i * vectors->stride + r] * sqrt(model->eigen.values[r]));
            left -= own[r] * own[r];
        }
        if (!(left > least_share))
            return false;
        work->rests[i] = sqrt(left);
    }
    return true;
}

/* The correlations sum to half of the squares of the sum of the standardised rests, less N. That
 * sum is the one of the series, less its part in the factors, which goes into `pulls`. */
static double find_cd(room *work, size_t count) {
    size_t units = work->series.units, periods = work->series.groups->rows;
    memset(work->sums, 0, periods * sizeof(double));
    memset(work->pulls, 0, count * sizeof(double));
    for (size_t i = 0; i < units; i++) {
        double weight = work->scales[i] / work->rests[i];
        for (size_t t = 0; t < periods; t++)
            work->sums[t] += weight * work->series.values[i * periods + t];
        for (size_t r = 0; r < count; r++)
            work->pulls[r] += work->loadings[i * count + r] / work->rests[i];
    }
    double n = (double)units, squares = 0;
    for (size_t t = 0; t < periods; t++)
        squares += work->sums[t] * work->sums[t];
    for (size_t r = 0; r < count; r++)
        squares -= work->pulls[r] * work->pulls[r];
    return sqrt(2 * (double)periods / (n * (n - 1))) * (squares - n) / 2;
}

/* After that: the mean of the squares of Pesaran and Xie's a_i, which is 1 - theta. */
static double find_spread(room *work, size_t count) {
    size_t units = work->series.units;
    double *squares = work->pulls + count, spread = 0;
    memset(squares, 0, count * sizeof *squares);
    for (size_t k = 0; k < units * count; k++)
        squares[k % count] += work->loadings[k] * work->loadings[k];
    for (size_t i = 0; i < units; i++) {
        double a = 1;
        for (size_t r = 0; r < count; r++)
            a -= work->rests[i] * work->pulls[r] * work->loadings[i * count + r] / squares[r];
        spread += a * a / (double)units;
    }
    return spread;
}

static scce_status correct(measurement *job, room *work, size_t found, scce_test_result *out) {
    size_t count = is_chosen(&job->options) ? choose_count(work, &job->options, found) : found;
    job->details.components = count;
    if (!find_loadings(work, count))
        return measurement_refuse(job, SCCE_EXACT_FIT, "the components leave nothing of a unit");
    double cd = find_cd(work, count), spread = find_spread(work, count);
    if (!(spread > least_spread))
        return measurement_refuse(job, SCCE_NOT_APPLICABLE,
                                  "all units load alike on the components");
    out->statistic = (cd + (1 - spread) * sqrt((double)work->series.groups->rows / 2)) / spread;
    out->p_value = 2 * normal_upper(fabs(out->statistic));
    return SCCE_OK;
}

static scce_status test(measurement *job, scce_test_result *out) {
    scce_status status = measurement_check_residuals(job->subject);
    room *work = status ? NULL : find_room(job);
    if (!work)
        return status ? status : SCCE_NO_MEMORY;
    const tested_series *series = &work->series;
    series_with_factors(&work->series, job->subject, true);
    if (series->units < 3)
        return SCCE_TOO_FEW_UNITS;
    if (!is_balanced(series))
        return measurement_refuse(
            job, SCCE_NOT_APPLICABLE,
            "its correction is known only for a balanced panel, which --balanced keeps");
    size_t periods = series->groups->rows, found = reach(&job->options, series->units, periods);
    if (!is_chosen(&job->options) && found + 2 > smaller(series->units, periods - 1))
        return measurement_refuse(
            job, series->units < periods ? SCCE_TOO_FEW_UNITS : SCCE_TOO_FEW_PERIODS,
            "the panel is too small for so many --components");
    if (interruption_check(job->work->root->watch))
        return SCCE_INTERRUPTED;
    if (!load(work, job))
        return SCCE_NO_MEMORY;
    if (!components_evaluate(&work->model, found, false, &(component_point){0}))
        return SCCE_NOT_CONVERGED;
    job->details.units = series->units;
    job->details.left_out = series->offered - series->units;
    return correct(job, work, found, out);
}

static work_cost cost(const estimator *method, const option_values *options,
                      const panel_size *size) {
    (void)method, (void)options;
    size_t shorter = smaller(size->units, size->periods);
    double m = (double)shorter, cells = (double)size->units * (double)size->periods;
    return (work_cost){0.04 * m * m * m + (8 + 0.03 * m) * cells + 20000,
                       sizeof(double) *
                           (cells + components_doubles(1, larger(size->units, size->periods),
                                                       shorter, MOST_COUNTED + 1))};
}

static void describe(const estimator *method, const option_values *options, uint64_t seed,
                     text *out) {
    (void)method, (void)seed;
    text_put(out, "CD* (Pesaran and Xie 2021) tests y - Xb for dependence beyond its leading "
                  "principal components");
    text_put(out, is_chosen(options) ? ", whose number the data chose." : ".");
    text_put(out, " It rejects if they are too few, and too often under serial correlation.");
}

const measure cd_star_measure = {.name = "cd_star",
                                 .is_test = true,
                                 .on_request = true,
                                 .needs_balance = true,
                                 .options = OPTION_BIT(OPTION_COMPONENTS),
                                 .label = "CD* (p)",
                                 .family = "CD* test",
                                 .hypothesis = "no dependence beyond the factors",
                                 .cost = cost,
                                 .steps = &(const measure_steps){.test = test},
                                 .describe = describe};
