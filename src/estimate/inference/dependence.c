/* Pesaran's CD test. The correlations between two patterns' units sum to one inner product of
 * their summed standardised residuals, so no N by N matrix is needed. */
#include "algebra/distributions.h"
#include "estimate/inference/measurement.h"
#include "estimate/regression/by_unit.h"

/* About a second. */
static const double most_work = 1e9;

typedef struct {
    double *residuals;
    size_t *rows[2]; /* of each pattern, in the periods they share */
    double *sums[2], *one;
    size_t shared;
} overlap;

static void find_shared(overlap *common, const unit_pattern *a, const unit_pattern *b) {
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

/* Returns how many of the pattern's units have residuals that vary. */
static double sum_standardised(overlap *common, const unit_pattern *pattern, int side) {
    double units = 0, *sums = common->sums[side], *one = common->one;
    memset(sums, 0, common->shared * sizeof *sums);
    for (size_t member = 0; member < pattern->units; member++) {

        double mean = 0, squares = 0;
        for (size_t t = 0; t < common->shared; t++) {
            one[t] = common->residuals[pattern_source(pattern, member, common->rows[side][t])];
            mean += one[t];
        }
        mean /= (double)common->shared;
        for (size_t t = 0; t < common->shared; t++)
            squares += (one[t] - mean) * (one[t] - mean);
        if (!(squares > 0))
            continue;
        double scale = 1 / sqrt(squares);
        for (size_t t = 0; t < common->shared; t++)
            sums[t] += (one[t] - mean) * scale;
        units++;
    }
    return units;
}

static scce_status correlate(const scce_panel *panel, overlap *common, scce_test_result *out) {
    double total = 0, pairs = 0;
    for (const unit_pattern *a = panel->patterns; a < panel->patterns + panel->pattern_count; a++)
        for (const unit_pattern *b = panel->patterns; b <= a; b++) {
            find_shared(common, a, b);
            if (common->shared < 2)
                continue;
            double left = sum_standardised(common, a, 0), right = sum_standardised(common, b, 1);
            double sum = 0;
            for (size_t t = 0; t < common->shared; t++)
                sum += common->sums[0][t] * common->sums[1][t];
            total += sqrt((double)common->shared) * (a == b ? (sum - left) / 2 : sum);
            pairs += a == b ? left * (left - 1) / 2 : left * right;
        }
    if (pairs < 1)
        return SCCE_EXACT_FIT;
    out->statistic = total / sqrt(pairs);
    out->p_value = 2 * normal_upper(fabs(out->statistic));
    return SCCE_OK;
}

static overlap *find_room(measurement *job) {
    workspace *work = job->subject->work;
    arena_retry(work->memory);
    overlap *common = job->state ? job->state : ARENA_NEW(work->memory, overlap, 1);
    if (!common || job->state)
        return common;
    common->residuals = ARENA_NEW(work->memory, double, work->panel->rows);
    common->one = ARENA_NEW(work->memory, double, work->panel->periods);
    for (int side = 0; side < 2; side++) {
        common->rows[side] = ARENA_NEW(work->memory, size_t, work->panel->periods + 1);
        common->sums[side] = ARENA_NEW(work->memory, double, work->panel->periods);
    }
    return job->state = workspace_reserve(work) && !work->memory->failed ? common : NULL;
}

static scce_status test(measurement *job, scce_test_result *out) {
    workspace *work = job->subject->work;
    const scce_panel *panel = work->panel;
    const scce_summary *summary = &job->subject->fitted->summary;

    if (summary->status || !regression_has_unit_degrees(job->subject->fitted))
        return summary->status ? summary->status : SCCE_TOO_FEW_UNITS;
    if (panel->pattern_count > 20 &&
        3 * (double)panel->rows * (double)panel->pattern_count > most_work)
        return SCCE_TOO_LARGE;
    overlap *common = find_room(job);
    if (!common)
        return SCCE_NO_MEMORY;
    regression_residuals(job->subject->fitted, work->errors, common->residuals);
    return correlate(panel, common, out);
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
                      "no dependence is left (Juodis and Reese 2022).");
}

const measure cd_measure = {.name = "cd",
                            .is_test = true,
                            .label = "Pesaran's CD (p)",
                            .family = "CD test",
                            .hypothesis = "independent residuals",
                            .cost = cost,
                            .steps = &(const measure_steps){.test = test},
                            .describe = describe};
