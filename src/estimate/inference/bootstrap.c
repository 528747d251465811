/* The unit bootstrap, of any estimator. A resample is a weight for each unit, so the panel is never
 * copied. Fellows have the same resamples, so they share a workspace and its sweeps. */

#include "estimate/inference/above_units.h"

#include <inttypes.h>
#include <math.h>

typedef struct {
    estimate *subject;
    lanes *weights; /* of all the fellows */
    double *draws;  /* likewise: by cluster, if there are any */
    size_t capacity, count;
    scce_status cause; /* of the last resample that failed */
    quantiles slopes[SCCE_MAX_REGRESSORS];
} resampler;

/* Gives each of the fellows its state, or none of them. */
static void create_resamplers(measurement *first) {
    arena *memory = first->subject->work->memory;
    workspace *work = workspace_resampled(first->subject->work);
    lanes *weights = work ? ARENA_NEW(memory, lanes, work->panel->blocks) : NULL;
    const unit_clusters *clusters = clusters_of(first->subject);
    double *draws = clusters ? ARENA_NEW(memory, double, clusters->count) : NULL;
    for (measurement *job = first; job && !memory->failed; job = job->next_fellow) {
        const estimate *original = job->subject;
        resampler *made = job->state = ARENA_NEW(memory, resampler, 1);
        estimate *subject = estimate_create(work, original->method, &original->options);
        if (made && subject) {
            *made = (resampler){.subject = subject, .weights = weights, .draws = draws};
            subject->resampled = original;
        }
    }
    if (!work || !workspace_finish(work))
        first->state = NULL;
}

static bool prepare_resamplers(measurement *first, size_t resamples) {
    arena *memory = first->subject->work->memory;
    arena_retry(memory);
    if (!first->state)
        create_resamplers(first);
    for (measurement *job = first; job && job->state && !memory->failed; job = job->next_fellow) {
        resampler *again = job->state;
        again->count = 0;
        again->cause = SCCE_OK;
        if (again->capacity >= resamples)
            continue;
        for (size_t j = 0; j < measurement_regressors(job); j++)
            quantiles_init(&again->slopes[j], memory, resamples);
        again->capacity = memory->failed ? 0 : resamples;
    }
    return first->state && !memory->failed;
}

static void draw_clusters(const resampler *again, const scce_panel *panel, stream *source) {
    const unit_clusters *clusters = clusters_of(again->subject);
    memset(again->draws, 0, clusters->count * sizeof *again->draws);
    for (size_t draw = 0; draw < clusters->count; draw++)
        again->draws[stream_below(source, clusters->count)]++;
    for (size_t unit = 0; unit < panel->units; unit++) {
        size_t place = panel_place(panel, unit);
        again->weights[place / LANES][place % LANES] = again->draws[clusters->of_unit[unit]];
    }
}

/* False if the resample's averages are not finite. */
static bool draw_and_sweep(const resampler *again, stream *source) {
    workspace *work = again->subject->work->root;
    const scce_panel *panel = work->panel;
    memset(again->weights, 0, panel->blocks * sizeof(lanes));
    if (again->draws)
        draw_clusters(again, panel, source);
    for (size_t draw = 0; !again->draws && draw < panel->units; draw++) {
        size_t unit = stream_below(source, panel->units);
        size_t place = panel_place(panel, unit);
        again->weights[place / LANES][place % LANES]++;
    }
    return workspace_update(work, (const lanes *)again->weights);
}

static void refit(const measurement *job, bool is_swept) {
    resampler *again = job->state;
    scce_status status = is_swept ? estimate_update(again->subject) : SCCE_NOT_FINITE;
    for (size_t j = 0; j < measurement_regressors(job); j++)
        again->slopes[j].values[again->count] = again->subject->reported->summary.slopes[j];
    again->count += !status;
    again->cause = status ? status : again->cause;
}

static scce_status resample_fellows(measurement *first, size_t resamples, uint64_t seed) {
    if (!prepare_resamplers(first, resamples))
        return SCCE_NO_MEMORY;
    stream source;
    resampling_seed(&source, seed);
    for (size_t r = 0; r < resamples; r++) {
        if (interruption_check(first->subject->work->root->watch))
            return SCCE_INTERRUPTED;
        bool is_swept = draw_and_sweep(first->state, &source);
        for (const measurement *job = first; job; job = job->next_fellow)
            refit(job, is_swept);
    }
    for (measurement *job = first; job; job = job->next_fellow)
        job->is_served = true;
    return SCCE_OK;
}

static void summarise(quantiles *slopes, size_t size, size_t count, double level,
                      slope_intervals *out) {
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j <= i; j++)
            out->covariance[i][j] = out->covariance[j][i] =
                resampling_covariance(&slopes[i], &slopes[j], count);
    for (size_t j = 0; j < size; j++) {
        out->se[j] = sqrt(out->covariance[j][j]);
        resampling_interval(&slopes[j], count, level, &out->low[j], &out->high[j]);
    }
}

static scce_status intervals(measurement *job, slope_intervals *out) {
    size_t resamples = option_whole(&job->options, OPTION_RESAMPLES);
    if (resamples < 2)
        return SCCE_BAD_ARGUMENT;
    scce_status status =
        job->is_served
            ? SCCE_OK
            : resample_fellows(job->first_fellow ? job->first_fellow : job, resamples, job->seed);
    job->is_served = false;
    if (status)
        return status;
    resampler *again = job->state;
    out->failed_resamples = resamples - again->count;
    if (!resampling_suffices(again->count, resamples))
        return again->cause;
    summarise(again->slopes, measurement_regressors(job), again->count,
              job->options.of[OPTION_LEVEL], out);
    return SCCE_OK;
}

static work_cost cost(const estimator *method, const option_values *options,
                      const panel_size *size) {
    work_cost once = estimator_cost(method, options, size);
    work_cost linear = projection_cost((viewed_basis){{.degree = 1}, size->variables}, size);
    double resamples = options->of[OPTION_RESAMPLES];
    double doubles = (4.0 * LANES * (double)size->periods + resamples) * (double)size->variables;
    return (work_cost){resamples * (once.nanoseconds + 0.3 * panel_values(size) + 2000),
                       2 * (once.bytes + linear.bytes) + sizeof(double) * doubles};
}

static void describe(const estimator *method, const option_values *options, uint64_t seed,
                     text *out) {
    (void)method;
    text_print(out, "The intervals are percentiles of %zu resamples of units, seed %" PRIu64 ".",
               option_whole(options, OPTION_RESAMPLES), seed);
}

const measure bootstrap_measure = {.name = "bootstrap",
                                   .options =
                                       OPTION_BIT(OPTION_LEVEL) | OPTION_BIT(OPTION_RESAMPLES),
                                   .resamples = true,
                                   .takes_clusters = true,
                                   .cost = cost,
                                   .steps = &(const measure_steps){.intervals = intervals},
                                   .describe = describe};
