/* Pesaran's CD test. The correlations between two groups' units sum to one inner product of
 * their summed standardised residuals, so no N by N matrix is needed. */
#include "algebra/distributions.h"
#include "estimate/inference/measurement.h"
#include "estimate/inference/tested_series.h"

/* About a second. */
static const double most_work = 1e9;

typedef struct {
    tested_series series;
    size_t *rows[2]; /* of each group, in the periods they share */
    double *sums[2], *one;
    size_t shared;
} overlap;

static void find_shared(overlap *common, const series_group *a, const series_group *b) {
    common->shared = 0;
    for (size_t i = 0, j = 0; i < a->rows && j < b->rows;) {
        size_t left = a->periods[i], right = b->periods[j];
        common->rows[0][common->shared] = i;
        common->rows[1][common->shared] = j;
        common->shared += left == right;
        i += left <= right;
        j += right <= left;
    }
}

/* Returns how many of the group's units vary in the shared periods. */
static double sum_standardised(overlap *common, const series_group *group, int side) {
    double units = 0, *sums = common->sums[side], *one = common->one;
    memset(sums, 0, common->shared * sizeof *sums);
    for (size_t member = 0; member < group->units; member++) {
        double mean = 0, squares = 0;
        for (size_t t = 0; t < common->shared; t++) {
            one[t] = group->values[member * group->rows + common->rows[side][t]];
            mean += one[t];
        }
        mean /= (double)common->shared;
        for (size_t t = 0; t < common->shared; t++)
            squares += (one[t] - mean) * (one[t] - mean);
        if (!(squares > INPUT_ROUNDING * mean * mean * (double)common->shared))
            continue;
        double scale = 1 / sqrt(squares);
        for (size_t t = 0; t < common->shared; t++)
            sums[t] += (one[t] - mean) * scale;
        units++;
    }
    return units;
}

static scce_status correlate(measurement *job, overlap *common, scce_test_result *out) {
    const tested_series *series = &common->series;
    double total = 0, pairs = 0;
    for (const series_group *a = series->groups; a < series->groups + series->group_count; a++) {
        if (series->group_count > 1 && interruption_check(job->work->root->watch))
            return SCCE_INTERRUPTED;
        for (const series_group *b = series->groups; b <= a; b++) {
            find_shared(common, a, b);
            if (common->shared < 2)
                continue;
            double left = sum_standardised(common, a, 0), sum = 0;
            double right = a == b ? left : sum_standardised(common, b, 1);
            for (size_t t = 0; t < common->shared; t++)
                sum += common->sums[0][t] * common->sums[a != b][t];
            total += sqrt((double)common->shared) * (a == b ? (sum - left) / 2 : sum);
            pairs += a == b ? left * (left - 1) / 2 : left * right;
        }
    }
    if (pairs < 1)
        return SCCE_EXACT_FIT;
    job->details.units = series->units;
    job->details.left_out = series->offered - series->units;
    out->statistic = total / sqrt(pairs);
    out->p_value = 2 * normal_upper(fabs(out->statistic));
    return SCCE_OK;
}

static overlap *find_room(measurement *job) {
    workspace *work = job->work;
    arena_retry(work->memory);
    overlap *common = job->state ? job->state : ARENA_NEW(work->memory, overlap, 1);
    if (!common || job->state)
        return common;
    series_init(&common->series, work->memory, work->panel);
    common->one = ARENA_NEW(work->memory, double, work->panel->periods);
    for (int side = 0; side < 2; side++) {
        common->rows[side] = ARENA_NEW(work->memory, size_t, work->panel->periods + 1);
        common->sums[side] = ARENA_NEW(work->memory, double, work->panel->periods);
    }
    return job->state = work->memory->failed ? NULL : common;
}

static bool is_too_large(const scce_panel *panel) {
    return panel->pattern_count > 20 &&
           3 * (double)panel->rows * (double)panel->pattern_count > most_work;
}

static scce_status test_residuals(measurement *job, scce_test_result *out) {
    const regression *fitted = job->subject->fitted;
    if (fitted->summary.status || !regression_has_unit_degrees(fitted))
        return fitted->summary.status ? fitted->summary.status : SCCE_TOO_FEW_UNITS;
    if (is_too_large(job->work->panel))
        return SCCE_TOO_LARGE;
    overlap *common = find_room(job);
    if (!common)
        return SCCE_NO_MEMORY;
    series_of_residuals(&common->series, fitted);
    return correlate(job, common, out);
}

static scce_status test_variable(measurement *job, size_t variable, scce_test_result *out) {
    if (is_too_large(job->work->panel))
        return SCCE_TOO_LARGE;
    overlap *common = find_room(job);
    if (!common)
        return SCCE_NO_MEMORY;
    series_of_variable(&common->series, variable);
    scce_status status = correlate(job, common, out);
    return status != SCCE_EXACT_FIT
               ? status
               : measurement_refuse(job, SCCE_TOO_FEW_UNITS,
                                    "no two units vary in the periods that they share");
}

static work_cost cost(const estimator *method, const option_values *options,
                      const panel_size *size) {
    double observations = (double)size->units * (double)size->periods;
    return (work_cost){estimator_cost(method, options, size).nanoseconds + 8 * observations,
                       sizeof(double) * observations};
}

static void describe(const estimator *method, const option_values *options, uint64_t seed,
                     text *out) {
    (void)options, (void)seed;
    if (method->uses_averages)
        text_put(out, "After CCE the CD statistic diverges as T grows, so it can reject even when "
                      "no dependence is left (Juodis and Reese 2022). On a balanced panel, --tests "
                      "cd_star corrects for that.");
}

const measure cd_measure = {.name = "cd",
                            .is_test = true,
                            .label = "Pesaran's CD (p)",
                            .family = "CD test",
                            .hypothesis = "independent residuals",
                            .cost = cost,
                            .steps = &(const measure_steps){.test = test_residuals},
                            .describe = describe};

const measure variable_cd_measure = {.name = "cd",
                                     .is_test = true,
                                     .subject = OF_PANEL,
                                     .family = "CD test",
                                     .hypothesis = "independent units",
                                     .steps = &(const measure_steps){.test_panel = test_variable}};
