#include "estimate/regression/by_unit.h"

#include "estimate/regression/jackknife.h"

#include <math.h>

static size_t unit_degrees(const regression *result, size_t unit) {
    const scce_panel *panel = result->work->panel;
    size_t g = 0, block = panel_place(panel, unit) / LANES;
    for (size_t left = panel->pattern_count; left > 1; left -= left / 2)
        if (block >= panel->patterns[g + left / 2].first_block)
            g += left / 2;

    /* A window has no pattern for the units that it misses. */
    const unit_pattern *pattern = &panel->patterns[g];
    bool observed = block - pattern->first_block < blocks_for(pattern->units);
    return observed ? pattern->rows - result->tier->ranks[g] : 0;
}

static scce_status corrected_slopes(const regression *result, size_t unit, double *slopes) {
    double own[COUNT_OF(result->parts)][SCCE_MAX_REGRESSORS] = {{0}};
    scce_status status = SCCE_OK;
    for (size_t part = 0; part < COUNT_OF(own); part++) {
        scce_status found = regression_unit_slopes(result->parts[part], unit, own[part]);
        status = status ? status : found;
    }
    for (size_t j = 0; j + 1 < result->work->panel->variables; j++)
        slopes[j] = jackknife_of(own[0][j], own[1][j], own[2][j]);
    return status;
}

scce_status regression_unit_slopes(const regression *result, size_t unit, double *slopes) {
    if (result->parts[0])
        return corrected_slopes(result, unit, slopes);
    const scce_panel *panel = result->work->panel;
    size_t place = panel_place(panel, unit), regressors = panel->variables - 1;
    lanes solved[SCCE_MAX_REGRESSORS];
    scce_status statuses[LANES];
    regression_units(result, place / LANES, solved, statuses);
    scce_status status =
        unit_degrees(result, unit) < regressors ? SCCE_TOO_FEW_PERIODS : statuses[place % LANES];
    for (size_t j = 0; j < regressors; j++)
        slopes[j] = status ? NAN : solved[j][place % LANES];
    return status;
}

scce_status regression_unit_status(const regression *result, size_t unit) {
    double slopes[SCCE_MAX_REGRESSORS];
    if (result->pooling == SCCE_MEAN_GROUP)
        return regression_unit_slopes(result, unit, slopes);
    const regression *whole = result->parts[0] ? result->parts[0] : result;
    size_t place = panel_place(result->work->panel, unit);
    return !unit_degrees(result, unit)                 ? SCCE_TOO_FEW_PERIODS
           : whole->used[place / LANES][place % LANES] ? SCCE_OK
                                                       : SCCE_ABSORBED;
}

static void find_errors(const regression *result, const lanes *own_slopes,
                        const unit_pattern *pattern, size_t block, const double *projected,
                        double *errors) {
    size_t variables = result->work->panel->variables, at = pattern->first_block + block;
    lanes weights[MOST_VARIABLES];
    term terms[MOST_VARIABLES];
    for (size_t v = 0; v < variables; v++) {
        for (size_t lane = 0; lane < LANES; lane++) {
            double slope = v == 0       ? -1
                           : own_slopes ? own_slopes[at * (variables - 1) + v - 1][lane]
                                        : result->summary.slopes[v - 1];
            weights[v][lane] = result->used[at][lane] ? -slope : 0;
        }
        terms[v] = (term){weights[v], projected + v * pattern->rows * LANES};
    }
    kernels_chosen()->combine(errors, pattern->rows, terms, 0, variables);
}

const double *regression_errors(const regression *result, const unit_pattern *pattern, size_t block,
                                double *errors) {
    const double *projected = projector_residuals(result->work, result->tier, pattern, block);
    find_errors(result, (const lanes *)result->unit_slopes, pattern, block, projected, errors);
    return projected;
}

void regression_own_errors(const regression *result, const unit_pattern *pattern, size_t block,
                           const double *projected, double *errors) {
    find_errors(result, (const lanes *)result->unit_slopes, pattern, block, projected, errors);
}

void regression_common_errors(const regression *result, const unit_pattern *pattern, size_t block,
                              const double *projected, double *errors) {
    find_errors(result, NULL, pattern, block, projected, errors);
}

/* A unit that fits exactly gets zeros instead of its rounding errors. */
static void copy_residuals(const regression *result, const unit_pattern *pattern, size_t member,
                           const double *errors, double *out) {
    const projector *work = result->work;
    size_t block = pattern->first_block + member / LANES, lane = member % LANES;
    size_t variables = work->panel->variables;
    double squares = 0;
    for (size_t t = 0; t < pattern->rows; t++)
        squares += errors[t * LANES + lane] * errors[t * LANES + lane];
    bool exact =
        squares <= EXACT_SHARE_OF_SQUARES * work->gram[block * pair_count(variables)][lane] +
                       work->panel->rounding[block * variables][lane];
    for (size_t t = 0; t < pattern->rows; t++)
        out[pattern_source(pattern, member, t)] = !result->used[block][lane] ? NAN
                                                  : exact                    ? 0
                                                          : errors[t * LANES + lane];
}

void regression_residuals(const regression *result, double *errors, double *residuals) {
    const scce_panel *panel = result->work->panel;
    for (size_t row = 0; row < panel->rows; row++)
        residuals[row] = NAN;
    for (const unit_pattern *pattern = panel->patterns;
         pattern < panel->patterns + panel->pattern_count; pattern++)
        for (size_t member = 0; member < pattern->units; member++) {
            if (member % LANES == 0)
                regression_errors(result, pattern, member / LANES, errors);
            copy_residuals(result, pattern, member, errors, residuals);
        }
}
