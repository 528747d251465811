#include "algebra/solver.h"

/* Adds a row's earlier columns to L, and takes what they explain from its pivot. The noise of what
 * is subtracted becomes the pivot's too. */
static inline void eliminate(solver *system, size_t i, const double *moments, const lanes *limits,
                             double *restrict pivot, double *restrict limit) {
    lanes scaled[SCCE_MAX_REGRESSORS];
    for (size_t j = 0; j < i; j++) {
        lanes entry, factor;
        memcpy(entry, moments + pair_at(i + 1, j + 1) * LANES, sizeof entry);
        for (size_t k = 0; k < j; k++)
            for (size_t lane = 0; lane < LANES; lane++)
                entry[lane] -= scaled[k][lane] * system->lower[pair_at(j, k)][lane];
        for (size_t lane = 0; lane < LANES; lane++) {
            factor[lane] = entry[lane] * system->reciprocals[j][lane];
            pivot[lane] -= factor[lane] * entry[lane];
            limit[lane] += factor[lane] * factor[lane] * limits[j][lane];
        }
        memcpy(scaled[j], entry, sizeof entry);
        memcpy(system->lower[pair_at(i, j)], factor, sizeof factor);
    }
}

void solver_factor(solver *system, size_t regressors, const double *moments, const double *noise) {
    lanes limits[SCCE_MAX_REGRESSORS], sound = {1, 1, 1, 1, 1, 1, 1, 1};
    system->size = regressors;
    for (size_t i = 0; i < regressors; i++) {
        lanes pivot, limit;
        memcpy(pivot, moments + pair_at(i + 1, i + 1) * LANES, sizeof pivot);
        memcpy(limit, noise + (i + 1) * LANES, sizeof limit);
        eliminate(system, i, moments, (const lanes *)limits, pivot, limit);
        for (size_t lane = 0; lane < LANES; lane++) {
            double solid = pivot[lane] > limit[lane] ? 1 : 0;
            system->reciprocals[i][lane] = solid / (solid * pivot[lane] + (1 - solid));
            sound[lane] *= solid;
        }
        memcpy(limits[i], limit, sizeof limit);
    }
    memcpy(system->sound, sound, sizeof sound);
}

static inline void subtract_products(lanes *restrict out, const double *restrict factor,
                                     const lanes *restrict rows, size_t count) {
    for (size_t k = 0; k < count; k++)
        UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
            out[k][lane] -= factor[lane] * rows[k][lane];
        }
}

static inline void solve(const solver *restrict system, lanes *restrict values, size_t count) {
    for (size_t i = 1; i < system->size; i++)
        for (size_t j = 0; j < i; j++)
            subtract_products(values + i * count, system->lower[pair_at(i, j)],
                              (const lanes *)values + j * count, count);
    for (size_t i = system->size; i-- > 0;) {
        for (size_t k = i * count; k < (i + 1) * count; k++)
            UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
                values[k][lane] *= system->reciprocals[i][lane];
            }
        for (size_t j = i + 1; j < system->size; j++)
            subtract_products(values + i * count, system->lower[pair_at(j, i)],
                              (const lanes *)values + j * count, count);
    }
}

void solver_solve(const solver *system, lanes *values) {
    solve(system, values, 1);
}

void solver_solve_many(const solver *system, lanes *values, size_t count) {
    solve(system, values, count);
}

size_t solver_culprit(const solver *system, size_t lane) {
    size_t i = 0;
    while (i + 1 < system->size && system->reciprocals[i][lane] != 0)
        i++;
    return i;
}

bool solver_solve_one(size_t size, const double (*matrix)[SCCE_MAX_REGRESSORS], double noise,
                      const double *right, double *out) {
    lanes moments[MOST_PAIRS], noises[MOST_VARIABLES], values[SCCE_MAX_REGRESSORS];
    moments[0][0] = noises[0][0] = 0; /* never read, but gcc cannot tell */
    solver system;
    for (size_t i = 0; i < size; i++)
        for (size_t lane = 0; lane < LANES; lane++) {
            noises[i + 1][lane] = noise;
            values[i][lane] = right[i];
            for (size_t j = 0; j <= i; j++)
                moments[pair_at(i + 1, j + 1)][lane] = matrix[i][j];
        }
    solver_factor(&system, size, moments[0], noises[0]);
    solver_solve(&system, values);
    for (size_t i = 0; i < size; i++)
        out[i] = values[i][0];
    return system.sound[0] != 0;
}
