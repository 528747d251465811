#include "estimate/factors/newton.h"

#include "estimate/factors/components.h"

#include <math.h>

/* Products by the second derivative. */
enum { MOST_IN_STEP = 400, MOST_IN_PROJECTION = 4000 };

/* Of the loss: what its rounding may hide. */
static const double hidden_share = 1e-13;

/* Likewise: a change of the fitted values that is safe from any start. */
static const double first_reach = 2e-3;

/* Of y's squares, which are 1: a loss this small is an exact fit. */
static const double exact_loss = 1e-27;

/* Of a variable's squares: what its projection leaves unsolved. The standard errors are then right
 * to about 1e-7. Without factors it goes on, so that an absorbed regressor comes out as rounding.
 */
static const double unsolved_share = 1e-13, unsolved_without_factors = 1e-20;

void newton_init(newton *search, gapped *model) {
    arena *memory = model->job->work->memory;
    size_t most_width = model->width;
    double **vectors[] = {&search->step,      &search->residual, &search->scaled,
                          &search->direction, &search->image,    &search->before};
    *search =
        (newton){.model = model, .overlaps = ARENA_NEW(memory, double, most_width *most_width)};
    for (size_t k = 0; k < COUNT_OF(vectors); k++)
        *vectors[k] = ARENA_NEW(memory, double, model->periods.count *most_width);
}

static size_t series_length(const gapped *model) {
    return model->periods.count * model->width;
}

/* Which second derivative: Gauss and Newton's, or with the residuals' part too. And how the
 * variables move with the series: by the given weights, or the slopes as least squares has them. */
typedef struct {
    bool is_curved;
    const double *weights; /* of the variables, or NULL for none */
    bool slopes_follow;
    double pulls[SCCE_MAX_REGRESSORS]; /* the result's rows for the slopes */
} motion;

static void find_pulls(const gapped *model, const double *bent, motion *how) {
    size_t length = model->units.count * model->width;
    for (size_t v = 1; v < model->variables; v++)
        how->pulls[v - 1] =
            gapped_dot(gapped_matrix(model, model->rests, v), model->image, gapped_cells(model)) +
            (how->is_curved ? gapped_dot(model->own + v * length, bent, length) : 0);
}

/* out = half the second derivative times a change of the series, which the loadings follow. Leaves
 * the change of the fitted values in the model's `image`. */
static void apply(newton *search, const double *change, motion *how, double *out) {
    gapped *model = search->model;
    size_t length = model->units.count * model->width, size = model->variables - 1;
    double *shed = model->by_unit[0], *bent = model->by_unit[1], weights[MOST_VARIABLES] = {0};
    search->products++;
    gapped_outer(model, NULL, model->loadings, change, model->plain);
    gapped_weigh(model, model->plain, model->image);
    gapped_times_series(model, model->image, model->series, shed);
    if (how->is_curved) {
        gapped_times_series(model, model->errors, change, bent);
        gapped_mix(shed, 1, shed, -1, bent, length);
    }
    side_solve(&model->units, shed, model->width);
    gapped_outer(model, model->plain, shed, model->series, model->plain);
    gapped_weigh(model, model->plain, model->image);
    if (how->slopes_follow) {
        find_pulls(model, bent, how);
        solver_solve_one(size, (const double(*)[SCCE_MAX_REGRESSORS])model->moments,
                         COMPONENT_NOISE, how->pulls, weights + 1);
    }
    for (size_t v = 0; v < model->variables; v++) {
        double weight = how->weights ? how->weights[v] : -weights[v];
        if (weight == 0)
            continue;
        gapped_mix(model->image, 1, model->image, weight, gapped_matrix(model, model->weighted, v),
                   gapped_cells(model));
        gapped_mix(shed, 1, shed, weight, model->own + v * length, length);
    }
    if (how->weights)
        find_pulls(model, bent, how);
    gapped_times_loadings(model, model->image, model->loadings, false, out);
    if (!how->is_curved)
        return;
    gapped_mix(shed, -1, shed, 0, shed, length);
    gapped_times_loadings(model, model->errors, shed, true, out);
}

/* A change within the span of the series is one that the loadings undo. */
static void remove_span(newton *search, double *change) {
    const gapped *model = search->model;
    product job = {.groups = model->width / LANES,
                   .a = model->series,
                   .b_depth = model->width,
                   .b_group = LANES,
                   .c_row = model->width,
                   .c_group = LANES};
    product shares = job, removal = job;
    shares.rows = removal.depth = model->units.size;
    shares.depth = removal.rows = model->periods.count;
    shares.a_row = removal.a_depth = 1;
    shares.a_depth = removal.a_row = model->width;
    shares.b = removal.c = change;
    removal.b = shares.c = search->overlaps;
    removal.subtract = true;
    kernels_chosen()->multiply(&shares);
    kernels_chosen()->multiply(&removal);
}

/* Returns the residual's squares, as a change of the fitted values. */
static double precondition(newton *search) {
    const gapped *model = search->model;
    size_t length = series_length(model);
    remove_span(search, search->residual);
    memcpy(search->scaled, search->residual, length * sizeof(double));
    side_solve(&model->periods, search->scaled, model->width);
    remove_span(search, search->scaled);
    return gapped_dot(search->scaled, search->residual, length);
}

typedef struct {
    double gain, squares; /* what the step should take from the loss, and its squared length */
    bool is_whole;        /* it is Newton's, and was not cut short */
} proposal;

/* Solves for `step` from the preconditioned residual, until its squares are `enough` or the step's
 * are `reach`. */
static proposal solve(newton *search, motion *how, double squares, double enough, double reach) {
    size_t length = series_length(search->model);
    double along = 0, own = squares; /* the direction times the step, and times itself */
    proposal found = {0};
    memset(search->step, 0, length * sizeof(double));
    memcpy(search->direction, search->scaled, length * sizeof(double));
    for (size_t k = 0; squares > enough; k++) {
        if (k == (isinf(reach) ? MOST_IN_PROJECTION : MOST_IN_STEP) ||
            interruption_check(search->model->job->work->root->watch))
            return found;
        apply(search, search->direction, how, search->image);
        double curvature = gapped_dot(search->direction, search->image, length);
        double edge = (sqrt(along * along + own * (reach - found.squares)) - along) / own;
        bool is_cut = !(curvature > 0 && squares / curvature < edge);
        if (is_cut && isinf(reach))
            return found;
        double size = is_cut ? edge : squares / curvature;
        gapped_mix(search->step, 1, search->step, size, search->direction, length);
        found.gain += size * (2 * squares - size * curvature);
        found.squares += size * (2 * along + size * own);
        if (is_cut)
            return found;
        gapped_mix(search->residual, 1, search->residual, -size, search->image, length);
        double next = precondition(search), turn = next / squares;
        gapped_mix(search->direction, 1, search->scaled, turn, search->direction, length);
        along = turn * (along + size * own);
        own = next + turn * turn * own;
        squares = next;
    }
    found.is_whole = true;
    return found;
}

static double find_gradient(newton *search) {
    gapped *model = search->model;
    gapped_factor_periods(model);
    gapped_times_loadings(model, model->errors, model->loadings, false, search->residual);
    return precondition(search);
}

/* Takes the step unless it raises the loss. Returns the share of its gain that came true. */
static double take_step(newton *search, proposal planned) {
    gapped *model = search->model;
    size_t length = series_length(model);
    double loss = model->loss;
    memcpy(search->before, model->series, length * sizeof(double));
    gapped_mix(model->series, 1, model->series, 1, search->step, length);
    if (gapped_evaluate(model) && model->loss <= loss * (1 + hidden_share))
        return planned.gain > hidden_share * loss ? (loss - model->loss) / planned.gain : 1;
    memcpy(model->series, search->before, length * sizeof(double));
    gapped_evaluate(model);
    return 0;
}

descent_end newton_descend(newton *search, double share, size_t most, size_t *steps) {
    gapped *model = search->model;
    motion how = {.is_curved = true, .slopes_follow = !model->holds_slopes};
    double reach = 0;
    if (!gapped_evaluate(model))
        return END_LOST;
    for (size_t step = 0; step < most; step++, ++*steps) {
        double loss = model->loss, settled = share * loss + exact_loss;
        double squares = find_gradient(search);
        if (squares <= settled / 10 || loss <= exact_loss)
            return END_SETTLED;

        /* Far from a minimum, the first step is that of alternating least squares. */
        reach = step ? reach : fmax(squares, first_reach * loss);
        double enough = fmax(squares * fmin(0.03, squares / loss), settled / 30);
        proposal planned = solve(search, &how, squares, enough, reach);
        if (interruption_check(model->job->work->root->watch))
            return END_LOST;
        double success = take_step(search, planned);
        if (planned.gain <= (planned.is_whole || !success ? hidden_share * loss : 0) + settled)
            return END_SETTLED;
        reach = success < 0.25   ? planned.squares / 16
                : success > 0.75 ? fmax(reach, 4 * planned.squares)
                                 : reach;
    }
    return END_LOST;
}

/* Moves one variable, and lets the series follow. */
static motion respond(newton *search, size_t variable, bool is_curved) {
    size_t length = series_length(search->model);
    double weights[MOST_VARIABLES] = {0};
    weights[variable] = 1;
    motion moved = {is_curved, weights, false, {0}}, still = {.is_curved = is_curved};
    memset(search->step, 0, length * sizeof(double));
    apply(search, search->step, &moved, search->residual);
    gapped_mix(search->residual, -1, search->residual, 0, search->residual, length);
    double squares = precondition(search);
    const double *rest = gapped_matrix(search->model, search->model->weighted, variable);
    double share = search->model->count ? unsolved_share : unsolved_without_factors;
    solve(search, &still, squares, share * gapped_dot(rest, rest, gapped_cells(search->model)),
          INFINITY);
    apply(search, search->step, &moved, search->image);
    moved.weights = NULL;
    return moved;
}

const double *newton_project(newton *search, size_t variable) {
    respond(search, variable, false);
    return search->model->image;
}

void newton_curvature(newton *search, size_t regressor, double *out) {
    motion found = respond(search, regressor + 1, true);
    memcpy(out, found.pulls, (search->model->variables - 1) * sizeof *out);
}
