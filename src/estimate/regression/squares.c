#include "estimate/regression/squares.h"

#include "estimate/regression/by_unit.h"

#include <math.h>

/* A difference of moments that is under this share of its terms has fewer than nine digits. */
static const double sound_share = 1e-6;

/* The weights of y and of each regressor in the residuals of one block. */
typedef struct {
    const regression *result;
    const unit_pattern *pattern;
    size_t block;
    lanes weights[MOST_VARIABLES];
} residual_form;

static double square_of_residuals(const residual_form *form, const double *projected, size_t lane) {
    const projector *work = form->result->work;
    size_t variables = work->panel->variables, rows = form->pattern->rows;
    double squares = 0;
    for (size_t t = 0; t < rows; t++) {
        double residual = 0;
        for (size_t v = 0; v < variables; v++)
            residual += form->weights[v][lane] * projected[(v * rows + t) * LANES + lane];
        squares += residual * residual;
    }
    double noise = EXACT_SHARE_OF_SQUARES * work->gram[form->block * pair_count(variables)][lane] +
                   work->panel->rounding[form->block * variables][lane];
    return squares > noise ? squares : 0;
}

/* 0 for the lanes that are not wanted. */
static void block_squares(const residual_form *form, const lanes wanted, lanes squares) {
    const regression *result = form->result;
    const projector *work = result->work;
    size_t variables = work->panel->variables, first = form->block * pair_count(variables);
    lanes scale = {0};
    memset(squares, 0, sizeof(lanes));
    for (size_t i = 0; i < variables; i++)
        for (size_t j = 0; j <= i; j++)
            for (size_t lane = 0; lane < LANES; lane++) {
                size_t at = first + pair_at(i, j);
                double weight = form->weights[i][lane] * form->weights[j][lane];
                squares[lane] += (i == j ? 1 : 2) * weight * result->tier->moments[at][lane];
                scale[lane] += i == j ? weight * result->tier->error_scale[at][lane] : 0;
            }
    const double *projected = NULL;
    for (size_t lane = 0; lane < LANES; lane++) {
        double rounding = work->panel->rounding[form->block * variables][lane];
        if (!wanted[lane])
            squares[lane] = 0;
        if (!wanted[lane] || squares[lane] > sound_share * scale[lane] + rounding)
            continue;
        if (!projected)
            projected = projector_residuals(result->work, result->tier, form->pattern,
                                            form->block - form->pattern->first_block);
        squares[lane] = square_of_residuals(form, projected, lane);
    }
}

/* `own` has a row for each regressor; without it the slopes are the common ones. */
static residual_form form_of(const regression *result, const unit_pattern *pattern, size_t block,
                             const lanes *own) {
    residual_form form = {.result = result, .pattern = pattern, .block = block};
    for (size_t v = 0; v < result->work->panel->variables; v++)
        for (size_t lane = 0; lane < LANES; lane++)
            form.weights[v][lane] = !v    ? 1
                                    : own ? -own[v - 1][lane]
                                          : -result->summary.slopes[v - 1];
    return form;
}

void squares_total(const regression *result, const regression *counted, double *of_residuals,
                   double *of_outcome) {
    const scce_panel *panel = result->work->panel;
    const lanes *own = (const lanes *)result->unit_slopes;
    const lanes *used = (const lanes *)(own ? counted : result)->used;
    *of_residuals = *of_outcome = 0;
    for (const unit_pattern *pattern = panel->patterns;
         pattern < panel->patterns + panel->pattern_count; pattern++)
        for (size_t k = 0; k < blocks_for(pattern->units); k++) {
            size_t block = pattern->first_block + k;
            const double *outcome = result->tier->moments[block * pair_count(panel->variables)];
            residual_form form =
                form_of(result, pattern, block, own ? own + block * (panel->variables - 1) : NULL);
            lanes squares;
            block_squares(&form, used[block], squares);
            *of_residuals += lanes_sum(squares);
            for (size_t lane = 0; lane < LANES; lane++)
                *of_outcome += used[block][lane] ? outcome[lane] : 0;
        }
}

static void block_errors(const regression *result, const unit_pattern *pattern, size_t block,
                         double *errors) {
    const scce_panel *panel = result->work->panel;
    size_t regressors = panel->variables - 1, rank = result->tier->ranks[pattern - panel->patterns];
    double degrees = (double)pattern->rows - (double)(rank + regressors);
    lanes slopes[SCCE_MAX_REGRESSORS], no_noise[MOST_VARIABLES] = {{0}}, wanted, squares;
    scce_status statuses[LANES];
    regression_units(result, block, slopes, statuses);
    for (size_t lane = 0; lane < LANES; lane++)
        wanted[lane] = degrees > 0 && !statuses[lane];
    residual_form form = form_of(result, pattern, block, (const lanes *)slopes);
    block_squares(&form, wanted, squares);
    solver system;
    solver_factor(&system, regressors, result->tier->moments[block * pair_count(panel->variables)],
                  no_noise[0]);
    for (size_t j = 0; j < regressors; j++) {
        lanes inverse[SCCE_MAX_REGRESSORS] = {{0}};
        for (size_t lane = 0; lane < LANES; lane++)
            inverse[j][lane] = 1;
        solver_solve(&system, inverse);
        for (size_t lane = 0; lane < LANES; lane++)
            errors[(block * LANES + lane) * regressors + j] =
                squares[lane] > 0 ? sqrt(squares[lane] / degrees * inverse[j][lane]) : NAN;
    }
}

void squares_unit_errors(const regression *result, double *errors) {
    const scce_panel *panel = result->work->panel;
    for (const unit_pattern *pattern = panel->patterns;
         pattern < panel->patterns + panel->pattern_count; pattern++)
        for (size_t k = 0; k < blocks_for(pattern->units); k++)
            block_errors(result, pattern, pattern->first_block + k, errors);
}
