#include "estimate/factors/complete.h"

#include "estimate/factors/descent.h"
#include "estimate/panel/derived.h"

#include <math.h>

/* Estimates that differ only in their factors have the same matrices. */
typedef struct {
    component_data data;
    size_t update; /* of the root, when they were prepared */
    bool is_prepared, is_solvable;
} shared_data;

typedef struct {
    shared_data *by_effects[2][2];
} shared_by_view;

typedef struct {
    shared_data *shared;
    components model;
    averages means;
    component_point latest, kept;
} complete;

double complete_nanoseconds(const panel_size *size, size_t count) {
    double m = (double)smaller(size->units, size->periods), variables = (double)size->variables;
    return 0.025 * m * m * m + 60 * m +
           0.1 * (double)padded(count) * (panel_values(size) + 2 * m * m) +
           0.1 * variables * variables * m * m + 2000;
}

double complete_doubles(const panel_size *size, size_t most) {
    return components_doubles(size->variables, larger(size->units, size->periods),
                              smaller(size->units, size->periods), most);
}

static bool units_are_rows(const scce_panel *panel) {
    return panel->units >= panel->periods;
}

static void copy_scaled(double *out, size_t out_step, double scale, const double *in,
                        size_t in_step, size_t count) {
    _Pragma("GCC unroll 4") for (size_t i = 0; i < count; i++) {
        out[i * out_step] = scale * in[i * in_step];
    }
}

/* To the matrices or back. A unit that counts twice is one that is sqrt(2) times as large. */
static void exchange(const workspace *work, components *model, bool back) {
    const scce_panel *panel = work->derived;
    const unit_pattern *pattern = panel->patterns;
    size_t unit_step = units_are_rows(panel) ? model->stride : 1;
    size_t period_step = units_are_rows(panel) ? 1 : model->stride;
    for (size_t v = 0; v < panel->variables; v++)
        for (size_t unit = 0; unit < panel->units; unit++) {
            double scale = sqrt(work->weights[unit / LANES][unit % LANES]);
            double *series = unit_series(panel, pattern, unit, v);
            if (back)
                copy_scaled(series, pattern->width, scale > 0 ? 1 / scale : 0,
                            components_removed(model, v) + unit * unit_step, period_step,
                            panel->periods);
            else
                copy_scaled(components_matrix(model, v) + unit * unit_step, period_step, scale,
                            series, pattern->width, panel->periods);
        }
}

static void remove_series(scce_panel *panel, const double *known) {
    size_t width = panel->patterns->width;
    for (size_t unit = 0; unit < panel->units; unit++)
        for (size_t v = 0; v < panel->variables; v++) {
            double *series = unit_series(panel, panel->patterns, unit, v), share = 0;
            for (size_t t = 0; t < panel->periods; t++)
                share += known[t] * series[t * width];
            for (size_t t = 0; t < panel->periods; t++)
                series[t * width] -= share * known[t];
        }
}

static bool load(factor_job *job) {
    complete *state = job->state;
    workspace *work = job->work;
    factor_copy_panel(job);
    for (size_t column = job->of_units; column < job->known; column++)
        remove_series(work->derived, factor_series(job, column));
    if (job->of_periods) {
        averages_compute(&state->means, work->weights);
        derived_subtract(work->derived, state->means.series);
    }
    state->kept = (component_point){0};
    state->model.right.rank = 0;
    shared_data *shared = state->shared;
    if (!shared->is_prepared || shared->update != work->root->updates) {
        exchange(work, &state->model, false);
        shared->is_solvable = components_prepare(&state->model);
        shared->update = work->root->updates;
        shared->is_prepared = true;
    }
    return shared->is_solvable;
}

static void descend(factor_job *job, size_t count, size_t start, bool may_merge, attempt *out) {
    complete *state = job->state;
    components *model = &state->model;
    component_point *at = &state->latest;
    panel_size size = input_size(&job->work->input);
    *at = (component_point){0};
    if (start >= DEFINED_STARTS)
        factor_seeded_start(start, model->variables - 1, at->slopes);
    out->end = start == START_STRIPPED && !components_second_start(model, count, at->slopes)
                   ? END_NO_START
                   : descent_run(model, count, may_merge ? &state->kept : NULL, at, &out->steps);
    out->loss = at->loss;
    out->noise = 100 * descent_noise(at);
    out->nanoseconds = (double)(out->steps + 1) * complete_nanoseconds(&size, count);
    for (size_t j = 0; j + 1 < model->variables; j++)
        out->slopes[j] = (model->data->base[j] + model->data->norms[0] * at->slopes[j]) /
                         model->data->norms[j + 1];
}

static void keep(factor_job *job) {
    complete *state = job->state;
    components_keep(&state->model);
    state->kept = state->latest;
}

static void spectrum(factor_job *job, size_t count, double *losses) {
    complete *state = job->state;
    component_point at = state->kept;
    bool found = components_evaluate(&state->model, count, false, &at);
    losses[0] = at.squares;
    for (size_t r = 0; r < count; r++)
        losses[r + 1] = losses[r] - (found ? state->model.eigen.values[r] : 0);
}

static void finish(factor_job *job) {
    complete *state = job->state;
    components *model = &state->model;
    const scce_panel *panel = job->work->panel;
    bool by_unit = units_are_rows(panel);
    size_t asked = model->right.rank;
    components_remove(model, state->kept.slopes, by_unit);
    if (job->loadings)
        components_loadings(model, by_unit, job->loadings);
    exchange(job->work, model, true);
    const column_set *factors = by_unit ? &model->right : &model->left;
    job->count = factors->rank;
    for (size_t r = 0; r < job->count; r++)
        for (size_t t = 0; t < panel->periods; t++)
            factor_series(job, job->known + r)[t] = factors->q[t * factors->stride + r];
    job->degrees_lost = (asked + job->of_periods) *
                        (panel->periods - smaller(job->known + job->count, panel->periods));
}

static void sensitivity(factor_job *job, const regression *result, slope_matrix curvature,
                        lanes *scores) {
    complete *state = job->state;
    components *model = &state->model;
    const scce_panel *panel = job->work->panel;
    const column_set *loadings = units_are_rows(panel) ? &model->left : &model->right;
    size_t size = panel->variables - 1;
    descent_curvature(model, model->right.rank, &state->kept, curvature);
    for (size_t j = 0; j < size; j++)
        for (size_t k = 0; k < size; k++)
            curvature[j][k] *= model->data->norms[j + 1] * model->data->norms[k + 1];
    for (size_t block = 0; block < panel->blocks; block++)
        regression_scores(result, block, result->summary.slopes, scores + block * size);
    for (size_t unit = 0; unit < panel->units; unit++) {
        const double *own = loadings->q + unit * loadings->stride;
        double leverage = job->of_periods / (double)panel->units;
        for (size_t r = 0; r < loadings->rank; r++)
            leverage += own[r] * own[r];
        for (size_t j = 0; j < size; j++)
            scores[unit / LANES * size + j][unit % LANES] *= leverage_weight(leverage);
    }
}

static void pull(factor_job *job, const double *change, double *out) {
    complete *state = job->state;
    components *model = &state->model;
    component_point at = state->kept;
    for (size_t j = 0; j + 1 < model->variables; j++)
        at.slopes[j] += change[j] * model->data->norms[j + 1] / model->data->norms[0];
    bool found = components_evaluate(model, model->right.rank, false, &at);
    for (size_t j = 0; j + 1 < model->variables; j++)
        out[j] = found ? at.scores[j] * model->data->norms[0] * model->data->norms[j + 1] : NAN;
}

static shared_data *find_shared(const factor_job *job) {
    workspace *source = job->work->source;
    if (!source->factor_data)
        source->factor_data = ARENA_NEW(source->memory, shared_by_view, 1);
    shared_by_view *all = source->factor_data;
    shared_data **own = all ? &all->by_effects[job->of_units][job->of_periods] : NULL;
    if (own && !*own)
        *own = ARENA_NEW(source->memory, shared_data, 1);
    return own ? *own : NULL;
}

void complete_init(factor_job *job) {
    static const factor_route steps = {load, descend, keep, spectrum, finish, sensitivity, pull, 0};
    workspace *work = job->work;
    const scce_panel *panel = work->panel;
    complete *state = job->state = ARENA_NEW(work->memory, complete, 1);
    job->route = &steps;
    if (!state || !(state->shared = find_shared(job)))
        return;
    components_init(&state->model, work->memory, &state->shared->data, panel->variables,
                    larger(panel->units, panel->periods), smaller(panel->units, panel->periods),
                    job->most);
    state->model.watch = work->root->watch;
    averages_init(&state->means, work->memory, work->derived);
}
