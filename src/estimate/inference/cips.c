/* Pesaran's (2007) CIPS test of a unit root, in a variable or in y - Xb: the mean of the units' t
 * ratios, held against its simulated law. */
#include "estimate/inference/cips_null.h"
#include "estimate/inference/measurement.h"

/* Of the units' mean squared step. Independent units would leave their average 1/N of it. */
static const double least_average_share = 1e-10;

typedef struct {
    tested_series series;
    cadf model;
    cips_null null;
    null_laws *laws;
} room;

static room *find_room(measurement *job, const option_values *with_trend) {
    const workspace *work = job->work;
    arena *memory = work->memory;
    if (job->state)
        return job->state;
    arena_retry(memory);
    room *made = ARENA_NEW(memory, room, 1);
    if (!made)
        return NULL;
    series_init(&made->series, memory, work->panel);
    cadf_init(&made->model, memory, work->panel, option_whole(&job->options, OPTION_LAGS),
              with_trend->of[OPTION_TREND] != 0);
    cips_null_init(&made->null, memory, &made->model, work->panel->pattern_count,
                   work->root->watch);
    made->laws = work->input.laws;
    if (!made->laws && (made->laws = ARENA_NEW(memory, null_laws, 1)))
        made->laws->memory = memory;
    return job->state = memory->failed ? NULL : made;
}

/* Of eight units of the group in use, or as many as are left. */
static void take_steps(cadf *model, size_t first) {
    const series_group *group = model->group;
    size_t count = smaller(LANES, group->units - first);
    memset(model->steps, 0, (count < LANES ? group->rows : 1) * sizeof(lanes));
    for (size_t lane = 0; lane < count; lane++) {
        const double *own = group->values + (first + lane) * group->rows;
        for (size_t row = 1; row < group->rows; row++)
            model->steps[row][lane] = own[row] - own[row - 1];
    }
}

/* False if they are only rounding. */
static bool find_averages(cadf *model, const tested_series *series) {
    double squares = 0, of_averages = 0;
    cadf_start_averages(model);
    for (size_t g = 0; g < series->group_count; g++) {
        cadf_use_group(model, &series->groups[g]);
        for (size_t first = 0; first < model->group->units; first += LANES) {
            take_steps(model, first);
            squares += kernels_chosen()->dot(model->steps[0], model->steps[0], model->group->rows);
            cadf_add_steps(model);
        }
        cadf_fold_group(model);
    }
    cadf_finish_averages(model, true);
    for (size_t t = 0; t < model->periods; t++)
        of_averages += model->counts[t] * model->mean_steps[t][0] * model->mean_steps[t][0];
    return of_averages > least_average_share * squares;
}

/* Returns the sum of the units' ratios, and counts those that have one, or the periods for one. */
static double sum_ratios(room *work, size_t *tested, size_t *long_enough) {
    cadf *model = &work->model;
    double sum = 0;
    work->null.group_count = work->series.group_count;
    for (size_t g = 0; g < work->series.group_count; g++) {
        null_group *own = &work->null.groups[g];
        *own = (null_group){.group = &work->series.groups[g]};
        cadf_use_group(model, own->group);
        if (!cadf_set_averages(model))
            continue;
        for (size_t first = 0; first < own->group->units; first += LANES) {
            lanes ratios;
            take_steps(model, first);
            cadf_ratios(model, ratios);
            for (size_t lane = 0; lane < LANES; lane++) {
                sum += isnan(ratios[lane]) ? 0 : ratios[lane];
                own->tested += !isnan(ratios[lane]);
            }
        }
        *long_enough += own->group->units;
        *tested += own->tested;
    }
    return sum;
}

/* The sample counts as one more draw, so the test has its level whatever their number. */
static void hold_against(const null_law *law, scce_test_result *out, test_details *details) {
    size_t below = 0;
    for (size_t above = law->count; below < above;) {
        size_t middle = (below + above) / 2;
        if (law->values[middle] <= out->statistic)
            below = middle + 1;
        else
            above = middle;
    }
    out->p_value = (double)(below + 1) / (double)(law->count + 1);
    details->draws = law->count;
    for (size_t k = 0; k < CRITICAL_LEVELS; k++) {
        size_t place = (law->count + 1) * (size_t)critical_percents[k] / 100;
        details->critical[k] = place ? law->values[place - 1] : NAN;
    }
}

/* By default as many as take about half a second, within reason. */
static size_t count_draws(const measurement *job) {
    size_t rows = job->work->panel->rows;
    return option_used(&job->options, OPTION_NULL_DRAWS)
               ? option_whole(&job->options, OPTION_NULL_DRAWS)
           : rows <= 10000 ? 9999
           : rows <= 50000 ? 1999
                           : 999;
}

static scce_status test_series(measurement *job, room *work, scce_test_result *out) {
    test_details *details = &job->details;
    if (work->series.units < 3)
        return measurement_refuse(job, SCCE_TOO_FEW_UNITS, "it needs three units that vary");
    bool have_averages = find_averages(&work->model, &work->series);
    size_t long_enough = 0;
    double sum = sum_ratios(work, &details->units, &long_enough);
    details->left_out = work->series.offered - details->units;
    if (long_enough < 3)
        return measurement_refuse(job, SCCE_TOO_FEW_PERIODS,
                                  work->model.lags
                                      ? "the units have too few consecutive periods for its --lags"
                                      : "the units have too few consecutive periods");
    if (!have_averages)
        return measurement_refuse(job, SCCE_NOT_APPLICABLE,
                                  "it needs the average over the units to vary, which it does not "
                                  "once period means are removed");
    if (details->units < 3)
        return measurement_refuse(job, SCCE_EXACT_FIT,
                                  "the units follow their own past or their average exactly");
    const null_law *law;
    scce_status status = cips_null_law(&work->null, count_draws(job), work->laws, &law);
    if (status)
        return status;
    out->statistic = sum / (double)details->units;
    details->lags = work->model.lags;
    hold_against(law, out, details);
    return SCCE_OK;
}

static scce_status test_variable(measurement *job, size_t variable, scce_test_result *out) {
    room *work = find_room(job, &job->options);
    if (!work)
        return SCCE_NO_MEMORY;
    series_of_variable(&work->series, variable);
    return test_series(job, work, out);
}

/* A unit's own slopes, or its projection off the averages, would fit away part of a random walk,
 * and the test would then find it stationary. */
static scce_status test_errors(measurement *job, scce_test_result *out) {
    scce_status status = measurement_check_residuals(job->subject);
    room *work = status ? NULL : find_room(job, &job->subject->options);
    if (!work)
        return status ? status : SCCE_NO_MEMORY;
    series_with_factors(&work->series, job->subject, false);
    return test_series(job, work, out);
}

/* The law is left out, since a study simulates it once unless the gaps are drawn. */
static work_cost cost(const estimator *method, const option_values *options,
                      const panel_size *size) {
    (void)method;
    double columns = 6 + 2 * options->of[OPTION_LAGS], periods = (double)size->periods;
    double cells = (double)size->units * periods;
    return (work_cost){(5 + columns * columns / 12) * cells,
                       sizeof(double) * (cells + (columns + 10) * periods * LANES)};
}

static void describe(const estimator *method, const option_values *options, uint64_t seed,
                     text *out) {
    (void)seed;
    size_t lags = option_whole(options, OPTION_LAGS);
    text_print(out,
               "CIPS (Pesaran 2007) tests for a unit root in y - Xb%s, with %zu lag%s. Its p-value "
               "is simulated for these units and periods, and takes b as known.",
               method->pooling == SCCE_POOLED ? "" : " at the mean slopes", lags, plural(lags));
}

#define OWN_OPTIONS (OPTION_BIT(OPTION_LAGS) | OPTION_BIT(OPTION_NULL_DRAWS))

const measure cips_measure = {.name = "cips",
                              .is_test = true,
                              .on_request = true,
                              .options = OWN_OPTIONS,
                              .label = "Unit root, CIPS (p)",
                              .family = "CIPS test",
                              .hypothesis = "a unit root in y - Xb",
                              .cost = cost,
                              .steps = &(const measure_steps){.test = test_errors},
                              .describe = describe};

const measure variable_cips_measure = {.name = "cips",
                                       .is_test = true,
                                       .subject = OF_PANEL,
                                       .options = OWN_OPTIONS | OPTION_BIT(OPTION_TREND),
                                       .family = "CIPS test",
                                       .hypothesis = "a unit root in the variable",
                                       .steps =
                                           &(const measure_steps){.test_panel = test_variable}};
