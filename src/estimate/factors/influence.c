#include "estimate/factors/influence.h"

/* Beyond this the loss is too far from quadratic for a longer interval to mean anything. */
static const double greatest_stretch = 2;

static bool invert(slope_matrix curvature, size_t size, slope_matrix inverse) {
    bool is_curved = true;
    for (size_t j = 0; j < size; j++)
        for (size_t k = 0; k < j; k++)
            curvature[j][k] = (curvature[j][k] + curvature[k][j]) / 2;
    for (size_t j = 0; j < size; j++) {
        double unit[SCCE_MAX_REGRESSORS] = {0};
        unit[j] = 1;
        is_curved &= solver_solve_one(size, (const double(*)[SCCE_MAX_REGRESSORS])curvature, 0,
                                      unit, inverse[j]);
    }
    return is_curved;
}

/* The squares of the projected regressors, combined by `weights`, from moments `apart` doubles
 * from each other. */
static double combined_squares(const double *moments, size_t apart, const double *weights,
                               size_t size) {
    double sum = 0;
    for (size_t j = 0; j < size; j++)
        for (size_t k = 0; k < size; k++)
            sum += weights[j] * weights[k] * moments[pair_at(j + 1, k + 1) * apart];
    return sum;
}

/* From one unit's scores to its shares, scaled up for its leverage on each slope. */
static void find_shares(const regression *result, slope_matrix inverse, size_t place,
                        lanes *values) {
    size_t size = result->system.size, block = place / LANES, lane = place % LANES;
    const double *own = result->tier->moments[block * pair_count(size + 1)] + lane;
    double shares[SCCE_MAX_REGRESSORS] = {0};
    for (size_t j = 0; result->used[block][lane] && j < size; j++) {
        for (size_t k = 0; k < size; k++)
            shares[j] += inverse[j][k] * values[block * size + k][lane];
        shares[j] *= leverage_weight(combined_squares(own, LANES, inverse[j], size) /
                                     combined_squares(result->totals, 1, inverse[j], size));
    }
    for (size_t j = 0; j < size; j++)
        values[block * size + j][lane] = shares[j];
}

/* By how much the loss is flatter than at its minimum, on average over `distance` in slope j, on
 * its flatter side. The other slopes follow as the curvature has them. */
static double find_stretch(factor_job *job, const double *inverse, size_t j, double distance) {
    size_t size = job->work->panel->variables - 1;
    double least = INFINITY;
    for (int sign = -1; sign <= 1; sign += 2) {
        double change[SCCE_MAX_REGRESSORS], pulls[SCCE_MAX_REGRESSORS], back = 0;
        for (size_t k = 0; k < size; k++)
            change[k] = sign * distance * inverse[k] / inverse[j];
        job->route->pull(job, change, pulls);
        for (size_t k = 0; k < size; k++)
            back -= sign * inverse[k] * pulls[k];
        least = back / distance > least ? least : back / distance;
    }
    return 1 / fmax(least, 1 / greatest_stretch);
}

bool influence_find(factor_job *job, const regression *result, double reach, lanes *out) {
    size_t size = result->system.size, blocks = job->work->panel->blocks;
    slope_matrix curvature, inverse = {{0}};
    job->route->sensitivity(job, result, curvature, out);
    if (!invert(curvature, size, inverse))
        return false;
    for (size_t place = 0; place < blocks * LANES; place++)
        find_shares(result, inverse, place, out);
    for (size_t j = 0; j < size; j++) {
        double squares = 0;
        for (size_t block = 0; block < blocks; block++)
            squares += kernels_chosen()->dot(out[block * size + j], out[block * size + j], 1);
        double stretch = squares > 0 ? find_stretch(job, inverse[j], j, reach * sqrt(squares)) : 1;
        for (size_t place = 0; place < blocks * LANES; place++)
            out[place / LANES * size + j][place % LANES] *= stretch;
    }
    return true;
}
