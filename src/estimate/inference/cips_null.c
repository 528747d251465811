#include "estimate/inference/cips_null.h"

#include <stdlib.h>

/* Observations that are drawn between two looks at the clock. */
enum { ROWS_UNWATCHED = 1 << 14 };

void cips_null_init(cips_null *null, arena *memory, cadf *model, size_t most_groups,
                    interruption *watch) {
    *null = (cips_null){.model = model,
                        .groups = ARENA_NEW(memory, null_group, most_groups),
                        .walk = ARENA_NEW(memory, lanes, model->periods),
                        .shared = ARENA_NEW(memory, lanes, model->periods),
                        .watch = watch};
}

static int by_key(const void *a, const void *b) {
    uint64_t left = ((const null_group *)a)->key.low, right = ((const null_group *)b)->key.low;
    return (left > right) - (left < right);
}

static int ascending(const void *a, const void *b) {
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

/* Also puts the groups in an order of their own. */
static hash identify(cips_null *null) {
    const cadf *model = null->model;
    for (null_group *at = null->groups; at < null->groups + null->group_count; at++) {
        at->key = hash_word(hash_word((hash){0, 0}, at->group->units), at->tested);
        for (size_t row = 0; row < at->group->rows; row++)
            at->key = hash_word(at->key, at->group->periods[row]);
    }
    qsort(null->groups, null->group_count, sizeof *null->groups, by_key);
    hash key = hash_word(hash_word(hash_text((hash){0, 0}, "cips"), model->lags), model->trend);
    for (size_t t = 0; t < model->periods; t++)
        key = hash_word(key, (uint64_t)model->times[t] - (uint64_t)model->times[0]);
    for (size_t g = 0; g < null->group_count; g++)
        key = hash_join(key, null->groups[g].key);
    return key;
}

static void draw_walk(cips_null *null, stream *source) {
    const cadf *model = null->model;
    kernels_chosen()->normals(source, null->walk[0], model->periods * LANES, NULL);
    for (size_t t = 1; t < model->periods; t++) {
        double size = sqrt((double)((uint64_t)model->times[t] - (uint64_t)model->times[t - 1]));
        for (size_t lane = 0; lane < LANES; lane++)
            null->walk[t][lane] = null->walk[t - 1][lane] + size * null->walk[t][lane];
    }
}

static void use_group(cips_null *null, const series_group *group) {
    cadf_use_group(null->model, group);
    for (size_t row = 1; row < group->rows; row++) {
        const double *now = null->walk[group->periods[row]];
        const double *before = null->walk[group->periods[row - 1]];
        double *restrict step = null->shared[row];
        UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
            step[lane] = now[lane] - before[lane];
        }
    }
}

/* A unit of the group in use: the common steps plus its own, which grow across a gap. */
static void draw_steps(cips_null *null, stream *source) {
    cadf *model = null->model;
    size_t length = (model->group->rows - 1) * LANES;
    double *steps = model->steps[0] + LANES;
    memset(model->steps[0], 0, sizeof(lanes));
    if (!length)
        return;
    kernels_chosen()->normals(source, steps, length, NULL);
    for (const row_run *run = model->runs + 1; run < model->runs + model->run_count; run++) {
        double size = sqrt(cadf_gap(model, run->first));
        for (size_t lane = 0; lane < LANES; lane++)
            model->steps[run->first][lane] *= size;
    }
    kernels_chosen()->map(OP_ADD, steps, steps, null->shared[1], length);
}

static bool must_stop(const cips_null *null, size_t *rows) {
    *rows += null->model->group->rows;
    if (*rows < ROWS_UNWATCHED)
        return false;
    *rows = 0;
    return interruption_check(null->watch);
}

/* Eight statistics. Each unit is drawn twice, for the averages and for its regression, so that no
 * panel is stored. False if it is interrupted. */
static bool draw_statistics(cips_null *null, stream *source, size_t *rows, double *out) {
    cadf *model = null->model;
    const null_group *end = null->groups + null->group_count;
    draw_walk(null, source);
    stream again = *source;
    cadf_start_averages(model);
    for (const null_group *at = null->groups; at < end; at++) {
        use_group(null, at->group);
        for (size_t unit = 0; unit < at->group->units; unit++) {
            draw_steps(null, source);
            cadf_add_steps(model);
        }
        cadf_fold_group(model);
    }
    cadf_finish_averages(model, false);
    lanes sums = {0}, counts = {0}, ratios;
    for (const null_group *at = null->groups; at < end; at++) {
        use_group(null, at->group);
        cadf_set_averages(model);
        for (size_t unit = 0; unit < at->group->units; unit++) {
            draw_steps(null, &again);
            if (unit >= at->tested)
                continue;
            cadf_ratios(model, ratios);
            for (size_t lane = 0; lane < LANES; lane++) {
                sums[lane] += isnan(ratios[lane]) ? 0 : ratios[lane];
                counts[lane] += !isnan(ratios[lane]);
            }
            if (must_stop(null, rows))
                return false;
        }
    }
    for (size_t lane = 0; lane < LANES; lane++)
        out[lane] = sums[lane] / fmax(counts[lane], 1);
    return true;
}

scce_status cips_null_law(cips_null *null, size_t draws, null_laws *laws, const null_law **found) {
    hash key = identify(null);
    for (*found = laws->kept; *found < laws->kept + KEPT_LAWS; ++*found)
        if ((*found)->count == draws && hash_equal((*found)->key, key))
            return SCCE_OK;
    null_law *made = &laws->kept[laws->next++ % KEPT_LAWS];
    if (made->capacity < padded(draws)) {
        double *values = ARENA_NEW(laws->memory, double, padded(draws));
        if (!values)
            return SCCE_NO_MEMORY;
        *made = (null_law){.values = values, .capacity = padded(draws)};
    }
    made->count = 0;
    stream source;
    stream_seed(&source, key);
    for (size_t done = 0, rows = 0; done < draws; done += LANES)
        if (!draw_statistics(null, &source, &rows, made->values + done))
            return SCCE_INTERRUPTED;
    qsort(made->values, draws, sizeof(double), ascending);
    made->key = key;
    made->count = draws;
    *found = made;
    return SCCE_OK;
}
