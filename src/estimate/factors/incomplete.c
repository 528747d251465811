#include "estimate/factors/incomplete.h"

#include "estimate/factors/gapped_start.h"
#include "estimate/factors/newton.h"

#include <math.h>

/* Of the loss: the last step gains less, so that the fitted values are right to about 1e-8 of the
 * residuals; or, where only a standard error depends on them, to about 1e-6. */
static const double settled_share = 1e-16, probed_share = 1e-12;

/* Likewise: near enough to tell which minimum a descent is bound for. */
static const double near_share = 1e-4;

/* Every other start lets the gaps' weight fade. Like Bai's own iteration, that fits the strong
 * directions first, and it ends in a lower minimum more often than a direct descent does. */
static const double fading_weights[] = {1e-1, 1e-2, 1e-3}, fading_share = 1e-3;

/* The loss need have no minimum: it may go on falling as the fitted values in a gap grow without
 * bound. So after some steps the gaps get a weight, with which it has one. */
enum { PATIENT_STEPS = 40, MOST_STEPS = 1000 };
static const double least_gap_weight = 1e-8;

typedef struct {
    gapped model;
    newton search;
    eigenproblem eigen;
    double *kept, kept_loss, kept_gap_weight, kept_slopes[SCCE_MAX_REGRESSORS];
    size_t kept_count;
    double *projected; /* the derived panel, as matrices */
} incomplete;

double incomplete_nanoseconds(const panel_size *size, size_t columns) {
    double cells = (double)size->units * (double)padded(size->periods);
    return cells * (0.2 * (double)padded(columns + 1) + 0.3 * (double)size->variables) +
           (double)(size->units + size->periods) * (double)((columns + 4) * (columns + 4)) + 1000;
}

/* The loadings on the known series and the time effects stay free, since what factors leave of them
 * is no longer zero. Removing them first only gives the starts their meaning. */
static void remove_effects(incomplete *state) {
    gapped *model = &state->model;
    gapped_set_count(model, 0);
    memset(model->slopes, 0, sizeof model->slopes);
    model->holds_slopes = true;
    gapped_evaluate(model);
    gapped_factor_periods(model);
    for (size_t v = 0; v < model->variables; v++) {
        memcpy(gapped_matrix(model, model->values, v),
               model->job->of_periods ? newton_project(&state->search, v)
                                      : gapped_matrix(model, model->weighted, v),
               gapped_cells(model) * sizeof(double));
        gapped_normalise(model, v);
    }
    model->holds_slopes = false;
}

static bool load(factor_job *job) {
    incomplete *state = job->state;
    gapped *model = &state->model;
    factor_copy_panel(job);
    gapped_exchange(model, model->values, false);
    remove_effects(state);
    bool solved = gapped_evaluate(model);
    for (size_t j = 0; j + 1 < model->variables; j++)
        model->base[j] = model->norms[0] * model->slopes[j];
    gapped_residual(model, model->values, gapped_cells(model), model->values);
    gapped_mix(model->values, model->norms[0], model->values, 0, model->values,
               gapped_cells(model));
    gapped_normalise(model, 0);
    memset(model->slopes, 0, sizeof model->slopes);
    job->route->keep(job);
    return solved;
}

/* As on a complete panel: within a fiftieth of a standard error, and no lower. */
static bool is_bound_for_kept(const incomplete *state) {
    const gapped *model = &state->model;
    double distance = 0, excess = model->loss / state->kept_loss - 1;
    for (size_t j = 0; j + 1 < model->variables; j++)
        for (size_t k = 0; k <= j; k++)
            distance += (j == k ? 1 : 2) * model->moments[j][k] *
                        (model->slopes[j] - state->kept_slopes[j]) *
                        (model->slopes[k] - state->kept_slopes[k]);
    return excess > -1e-12 && excess < near_share / 10 &&
           distance * (double)gapped_cells(model) < 4e-4 * model->loss;
}

/* Of Y - Xb, in the observed cells. */
static double whole_squares(gapped *model) {
    gapped_residual(model, model->values, gapped_cells(model), model->image);
    return gapped_dot(model->image, model->image, gapped_cells(model));
}

/* The weight also holds a slope that would run off, which then grows as the weight falls. */
static descent_end descend_with_weight(incomplete *state, size_t *steps) {
    gapped *model = &state->model;
    gapped_weigh_gaps(model, 100 * least_gap_weight);
    newton_descend(&state->search, probed_share, MOST_STEPS, steps);
    double held = whole_squares(model);
    gapped_weigh_gaps(model, least_gap_weight);
    descent_end end = newton_descend(&state->search, settled_share, MOST_STEPS, steps);
    return whole_squares(model) > 2 * held ? END_RAN_OFF : end;
}

/* From the components of Y - Xb at the model's slopes. */
static descent_end descend_from_slopes(incomplete *state, size_t count, size_t start,
                                       bool may_merge, size_t *steps) {
    gapped *model = &state->model;
    if (!gapped_start_factors(model, &state->eigen, count, start))
        return END_NO_START;
    for (size_t k = 0; count && start % 2 == 0 && k < COUNT_OF(fading_weights); k++) {
        gapped_weigh_gaps(model, fading_weights[k]);
        newton_descend(&state->search, fading_share, PATIENT_STEPS, steps);
    }
    gapped_weigh_gaps(model, 0);
    descent_end end =
        may_merge ? newton_descend(&state->search, near_share, PATIENT_STEPS, steps) : END_LOST;
    if (end == END_SETTLED && is_bound_for_kept(state))
        return END_MERGED;
    if (newton_descend(&state->search, settled_share, PATIENT_STEPS, steps) == END_SETTLED)
        return END_SETTLED;
    return descend_with_weight(state, steps);
}

static double true_slope(const gapped *model, size_t j) {
    return (model->base[j] + model->norms[0] * model->slopes[j]) / model->norms[j + 1];
}

static void descend(factor_job *job, size_t count, size_t start, bool may_merge, attempt *out) {
    incomplete *state = job->state;
    gapped *model = &state->model;
    panel_size size = input_size(&job->work->input);
    state->search.products = 0;
    memset(model->slopes, 0, sizeof model->slopes);
    if (start >= DEFINED_STARTS)
        factor_seeded_start(start, model->variables - 1, model->slopes);
    out->end = start == START_STRIPPED && !gapped_start_stripped(model, &state->eigen, count)
                   ? END_NO_START
                   : descend_from_slopes(state, count, start, may_merge, &out->steps);
    out->loss = out->end == END_NO_START
                    ? INFINITY
                    : gapped_dot(model->errors, model->errors, gapped_cells(model));
    out->noise = 1e-9 * model->loss + 1e-24;
    out->nanoseconds = (double)(state->search.products + 3 * out->steps + 10) *
                       incomplete_nanoseconds(&size, model->units.size);
    for (size_t j = 0; j + 1 < model->variables; j++)
        out->slopes[j] = true_slope(model, j);
}

static void keep(factor_job *job) {
    incomplete *state = job->state;
    const gapped *model = &state->model;
    state->kept_count = model->count;
    state->kept_gap_weight = model->gap_weight;
    state->kept_loss = model->loss;
    memcpy(state->kept, model->series, model->periods.count * model->width * sizeof(double));
    memcpy(state->kept_slopes, model->slopes, sizeof model->slopes);
}

static void spectrum(factor_job *job, size_t count, double *losses) {
    incomplete *state = job->state;
    gapped *model = &state->model;
    memcpy(model->slopes, state->kept_slopes, sizeof model->slopes);
    model->holds_slopes = true;
    for (size_t r = 0; r <= count; r++) {
        descend_from_slopes(state, r, START_LEAST_SQUARES, false, &(size_t){0});
        losses[r] = model->loss;
    }
    model->holds_slopes = false;
}

/* Each cell of a period that is not live is fitted exactly. */
static size_t degrees_lost(const gapped *model) {
    size_t live = 0, lost = 0;
    for (size_t t = 0; t < model->periods.count; t++) {
        live += model->periods.is_live[t];
        for (size_t i = 0; !model->periods.is_live[t] && i < model->units.count; i++)
            lost += (size_t)lround(model->roots[i] * model->roots[i] *
                                   model->observed[i * model->stride + t]);
    }
    return lost + model->periods.size * (live - smaller(model->units.size, live));
}

static void list_results(factor_job *job, const gapped *model) {
    job->count = model->count;
    job->degrees_lost = degrees_lost(model);
    for (size_t column = 0; column < model->units.size; column++)
        for (size_t t = 0; t < model->periods.count; t++)
            factor_series(job, column)[t] = model->series[t * model->width + column];
    for (size_t i = 0; job->loadings && i < model->units.count; i++)
        for (size_t r = 0; r < model->count; r++)
            job->loadings[model->places[i] * model->count + r] =
                model->units.is_live[i]
                    ? model->norms[0] * model->loadings[i * model->width + job->known + r]
                    : NAN;
}

static gapped *return_to_kept(incomplete *state) {
    gapped *model = &state->model;
    if (model->count != state->kept_count)
        gapped_set_count(model, state->kept_count);
    gapped_weigh_gaps(model, state->kept_gap_weight);
    memcpy(model->series, state->kept, model->periods.count * model->width * sizeof(double));
    memcpy(model->slopes, state->kept_slopes, sizeof model->slopes);
    gapped_evaluate(model);
    gapped_factor_periods(model);
    return model;
}

/* Whether the fitted values in the gaps are ten times as long as all of Y - Xb. */
static bool overfills(gapped *model) {
    double squares = 0;
    for (size_t i = 0; i < model->units.count; i++)
        for (size_t t = 0; model->units.is_live[i] && t < model->periods.count; t++) {
            double left = model->plain[i * model->stride + t];
            squares += model->periods.is_live[t] ? left * left : 0;
        }
    return squares > 100 * whole_squares(model);
}

/* The derived regressors are projected off both sides, and y is their fit plus the residuals. */
static void finish(factor_job *job) {
    incomplete *state = job->state;
    gapped *model = return_to_kept(state);
    size_t cells = gapped_cells(model);
    double *derived = state->projected;
    job->overfills = overfills(model);
    gapped_mix(derived, model->norms[0], model->errors, 0, model->errors, cells);
    for (size_t v = 1; v < model->variables; v++) {
        const double *projected = newton_project(&state->search, v);
        gapped_mix(derived + v * cells, model->norms[v], projected, 0, projected, cells);
        gapped_mix(derived, 1, derived, true_slope(model, v - 1), derived + v * cells, cells);
    }
    gapped_exchange(model, derived, true);
    list_results(job, model);
}

/* A unit's leverage differs from period to period, with the units that are there beside it. */
static void add_scores(incomplete *state, size_t unit, lanes *out) {
    gapped *model = &state->model;
    size_t size = model->variables - 1, place = model->places[unit];
    for (size_t t = 0, at = unit * model->stride; t < model->periods.count; t++, at++) {
        if (!gapped_is_live(model, at))
            continue;
        double leverage = 0, *whitened = model->across;
        side_whiten(&model->periods, t, model->loadings + unit * model->width, whitened);
        for (size_t r = 0; r < model->periods.size; r++)
            leverage += whitened[r] * whitened[r];
        double error = model->norms[0] * model->errors[at] * leverage_weight(leverage);
        for (size_t j = 0; j < size; j++)
            out[place / LANES * size + j][place % LANES] +=
                gapped_matrix(model, state->projected, j + 1)[at] * error;
    }
}

static void sensitivity(factor_job *job, const regression *result, slope_matrix curvature,
                        lanes *scores) {
    incomplete *state = job->state;
    const gapped *model = return_to_kept(state);
    size_t size = model->variables - 1;
    for (size_t j = 0; j < size; j++) {
        newton_curvature(&state->search, j, curvature[j]);
        for (size_t k = 0; k < size; k++)
            curvature[j][k] *= model->norms[j + 1] * model->norms[k + 1];
    }
    memset(scores, 0, result->work->panel->blocks * size * sizeof *scores);
    for (size_t unit = 0; unit < model->units.count; unit++)
        add_scores(state, unit, scores);
}

static void pull(factor_job *job, const double *change, double *out) {
    incomplete *state = job->state;
    gapped *model = &state->model;
    size_t size = model->variables - 1;
    memcpy(model->series, state->kept, model->periods.count * model->width * sizeof(double));
    for (size_t j = 0; j < size; j++)
        model->slopes[j] =
            state->kept_slopes[j] + change[j] * model->norms[j + 1] / model->norms[0];
    model->holds_slopes = true;
    newton_descend(&state->search, probed_share, PATIENT_STEPS, &(size_t){0});
    model->holds_slopes = false;
    for (size_t j = 0; j < size; j++)
        out[j] = model->norms[0] * model->norms[j + 1] *
                 gapped_dot(gapped_matrix(model, model->rests, j + 1), model->errors,
                            gapped_cells(model));
}

gapped *incomplete_init(factor_job *job) {
    static const factor_route steps = {load, descend, keep, spectrum, finish, sensitivity, pull, 4};
    arena *memory = job->work->memory;
    const scce_panel *panel = job->work->panel;
    incomplete *state = job->state = ARENA_NEW(memory, incomplete, 1);
    job->route = &steps;
    if (!state)
        return NULL;
    gapped_init(&state->model, job);
    newton_init(&state->search, &state->model);
    eigen_init(&state->eigen, memory, smaller(panel->units, panel->periods), job->most);
    state->kept = ARENA_NEW(memory, double, panel->periods * state->model.width);
    state->projected = ARENA_NEW(memory, double, panel->variables *gapped_cells(&state->model));
    return &state->model;
}
