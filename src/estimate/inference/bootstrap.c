/* The unit bootstrap, of any estimator. A resample is a weight for each unit, so the panel is never
 * copied. */

#include "estimate/inference/above_units.h"

#include <inttypes.h>
#include <math.h>

typedef struct {
    estimate *subject;
    lanes *weights;
    double *draws; /* by cluster, if there are any */
    size_t capacity;
    quantiles slopes[SCCE_MAX_REGRESSORS];
} resampler;

static resampler *resampler_create(const estimate *original) {
    arena *memory = original->work->memory;
    resampler *made = ARENA_NEW(memory, resampler, 1);
    workspace *work = made ? workspace_resampled(original->work) : NULL;
    if (!work)
        return NULL;
    made->weights = ARENA_NEW(memory, lanes, work->panel->blocks);
    if (clusters_of(original))
        made->draws = ARENA_NEW(memory, double, clusters_of(original)->count);
    made->subject = estimate_create(work, original->method, &original->options);
    if (made->subject)
        made->subject->resampled = original;
    return workspace_finish(work) ? made : NULL;
}

static resampler *find_resampler(measurement *job, size_t resamples) {
    arena *memory = job->subject->work->memory;
    arena_retry(memory);
    if (!job->state)
        job->state = resampler_create(job->subject);
    resampler *again = job->state;
    if (again && again->capacity < resamples) {
        for (size_t j = 0; j < measurement_regressors(job); j++)
            quantiles_init(&again->slopes[j], memory, resamples);
        again->capacity = memory->failed ? 0 : resamples;
    }
    return memory->failed ? NULL : again;
}

static void draw_clusters(resampler *again, const scce_panel *panel, stream *source) {
    const unit_clusters *clusters = clusters_of(again->subject);
    memset(again->draws, 0, clusters->count * sizeof *again->draws);
    for (size_t draw = 0; draw < clusters->count; draw++)
        again->draws[stream_below(source, clusters->count)]++;
    for (size_t unit = 0; unit < panel->units; unit++) {
        size_t place = panel_place(panel, unit);
        again->weights[place / LANES][place % LANES] = again->draws[clusters->of_unit[unit]];
    }
}

static scce_status resample(resampler *again, stream *source) {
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
    return workspace_update(work, (const lanes *)again->weights) ? estimate_update(again->subject)
                                                                 : SCCE_NOT_FINITE;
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
    resampler *again = find_resampler(job, resamples);
    if (!again)
        return SCCE_NO_MEMORY;
    size_t size = measurement_regressors(job), count = 0;
    scce_status cause = SCCE_OK;
    stream source;
    resampling_seed(&source, job->seed);
    for (size_t r = 0; r < resamples; r++) {
        if (interruption_check(job->subject->work->root->watch))
            return SCCE_INTERRUPTED;
        scce_status status = resample(again, &source);
        for (size_t j = 0; j < size; j++)
            again->slopes[j].values[count] = again->subject->reported->summary.slopes[j];
        count += !status;
        cause = status ? status : cause;
    }
    out->failed_resamples = resamples - count;
    if (!resampling_suffices(count, resamples))
        return cause;
    summarise(again->slopes, size, count, job->options.of[OPTION_LEVEL], out);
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
