#include "estimate/factors/descent.h"

#include <math.h>

/* Steps are measured by their squared effect on the projected data. The last is under this share of
 * the loss, so a slope is within 1e-8 if the errors and the regressors are of one size. */
static const double settled_share = 1e-16;

/* In squared standard errors. Which minimum a start leads to is settled by the plain steps. Once
 * they are this short, quasi-Newton steps up to that length finish the work. */
static const double near_minimum = 0.04, longest_leap = 0.04;

/* Likewise: a second start that comes this close to the first one's minimum is bound for it. */
static const double same_minimum = 4e-4;

/* Of a plain step's squared length: the least that it is trusted to miss by. */
static const double least_miss = 1e-3;

/* Y - Xb has squares of 1 at least squares. Beyond these, a descent may have ended only because
 * rounding hides the fall of the loss. */
static const double far_squares = 1e4;

/* In standard errors: short enough for the loss to be quadratic, and long against its rounding. */
static const double differencing_step = 1e-3;

typedef const double (*matrix_rows)[SCCE_MAX_REGRESSORS];

typedef struct {
    components *model;
    size_t count, size;
    component_point now;
    slope_matrix curvature; /* BFGS's */
    bool is_leaping;
    size_t steps;
} walk;

typedef enum { WALKING, SETTLED, MERGED, LOST } walk_state;

static double inner(size_t size, const double *a, const double *b) {
    double sum = 0;
    for (size_t j = 0; j < size; j++)
        sum += a[j] * b[j];
    return sum;
}

/* x' matrix x, leaving matrix x in `image`. */
static double quadratic(size_t size, matrix_rows matrix, const double *x, double *image) {
    for (size_t j = 0; j < size; j++)
        image[j] = inner(size, matrix[j], x);
    return inner(size, x, image);
}

static double squared_error(const walk *path) {
    return fmax(path->now.loss, 0) / ((double)path->model->rows * (double)path->model->columns);
}

static bool has_settled(const walk *path, double length) {
    double loss = fmax(path->now.loss, descent_noise(&path->now));
    double rounding = descent_noise(&path->now) * (double)path->model->columns;
    return length <= settled_share * loss + rounding * rounding / loss;
}

static bool find_step(const walk *path, matrix_rows matrix, double *step) {
    return solver_solve_one(path->size, matrix, COMPONENT_NOISE, path->now.scores, step);
}

static void learn_curvature(walk *path, const double *step, const component_point *next) {
    double change[SCCE_MAX_REGRESSORS] = {0}, image[SCCE_MAX_REGRESSORS];
    for (size_t j = 0; j < path->size; j++)
        change[j] = path->now.scores[j] - next->scores[j];
    double found = inner(path->size, step, change);
    double expected = quadratic(path->size, (matrix_rows)path->curvature, step, image);
    path->is_leaping = found > 0 && expected > 0;
    for (size_t j = 0; j < path->size && path->is_leaping; j++)
        for (size_t k = 0; k < path->size; k++)
            path->curvature[j][k] += change[j] * change[k] / found - image[j] * image[k] / expected;
}

/* Unless the step is sure to, it is taken only if it does not raise the loss. A short one leaves
 * the matrices as they were. */
static bool take_step(walk *path, const double *step, bool is_sure, bool is_near) {
    component_point next = path->now;
    for (size_t j = 0; j < path->size; j++)
        next.slopes[j] = path->now.slopes[j] + step[j];
    if (!components_follow(path->model, path->count, !is_near, &next) ||
        (!is_sure && next.loss > path->now.loss * (1 + 1e-12) + descent_noise(&next))) {
        path->is_leaping = false;
        return false;
    }
    if (!path->is_leaping)
        memcpy(path->curvature, path->now.off_both, sizeof path->curvature);
    path->is_leaping = false;
    if (is_near)
        learn_curvature(path, step, &next);
    path->now = next;
    return true;
}

static bool find_leap(const walk *path, double *step) {
    double image[SCCE_MAX_REGRESSORS], longest = longest_leap * squared_error(path);
    if (!path->is_leaping || !find_step(path, (matrix_rows)path->curvature, step))
        return false;
    double length = quadratic(path->size, (matrix_rows)path->now.off_both, step, image);
    for (size_t j = 0; length > longest && j < path->size; j++)
        step[j] *= sqrt(longest / length);
    return true;
}

/* The regression that follows takes one more plain step, and a leap shows how far that will miss.
 */
static bool will_settle(const walk *path, const double *plain, const double *leap) {
    double miss[SCCE_MAX_REGRESSORS] = {0}, image[SCCE_MAX_REGRESSORS];
    for (size_t j = 0; j < path->size; j++)
        miss[j] = leap[j] - plain[j];
    return has_settled(path,
                       fmax(quadratic(path->size, (matrix_rows)path->now.off_both, miss, image),
                            least_miss * inner(path->size, plain, path->now.scores)));
}

static bool is_bound_for(const walk *path, const double *step, const component_point *minimum) {
    double gap[SCCE_MAX_REGRESSORS], image[SCCE_MAX_REGRESSORS];
    for (size_t j = 0; j < path->size; j++)
        gap[j] = path->now.slopes[j] + step[j] - minimum->slopes[j];
    return path->now.loss >= minimum->loss &&
           quadratic(path->size, (matrix_rows)minimum->off_both, gap, image) <=
               same_minimum * squared_error(path);
}

/* The plain step projects out factors and loadings. Bai's own, off one side only, is slower but
 * cannot raise the loss. There is none where the components all but absorb a regressor. */
static walk_state advance(walk *path, const component_point *known) {
    double plain[SCCE_MAX_REGRESSORS], other[SCCE_MAX_REGRESSORS];
    if (!find_step(path, (matrix_rows)path->now.off_both, plain))
        return LOST;
    double length = inner(path->size, plain, path->now.scores);
    if (has_settled(path, length))
        return SETTLED;
    bool is_near = length < near_minimum * squared_error(path);
    bool leaps = is_near && find_leap(path, other);
    if (leaps && will_settle(path, plain, other))
        return SETTLED;
    if (known && is_near && is_bound_for(path, leaps ? other : plain, known))
        return MERGED;
    if ((leaps && take_step(path, other, false, true)) || take_step(path, plain, false, is_near))
        return WALKING;
    return find_step(path, (matrix_rows)path->now.off_right, other) &&
                   take_step(path, other, true, is_near)
               ? WALKING
               : LOST;
}

static walk_state descend(walk *path, const component_point *known) {
    walk_state state =
        components_evaluate(path->model, path->count, true, &path->now) ? WALKING : LOST;
    path->now.loss = state == LOST ? INFINITY : path->now.loss;
    while (state == WALKING && path->steps++ < MOST_DESCENT_STEPS)
        state = interruption_check(path->model->watch) ? LOST : advance(path, known);
    return state;
}

/* Goes as far again in the direction that the factors come nearest to absorbing. From there a
 * descent returns to a true minimum. */
static bool runs_off(const walk *path) {
    const component_point *end = &path->now;
    walk probe = {.model = path->model, .count = path->count, .size = path->size};
    slope_matrix whole;
    double image[SCCE_MAX_REGRESSORS], weakest[SCCE_MAX_REGRESSORS];
    for (size_t j = 0; j < path->size; j++)
        memcpy(whole[j], &path->model->data->inner[j + 1][1], path->size * sizeof(double));
    double distance = quadratic(path->size, (matrix_rows)whole, end->slopes, image);
    if (!solver_solve_one(path->size, (matrix_rows)end->off_both, COMPONENT_NOISE, image, weakest))
        return true;
    double scale = sqrt(distance / quadratic(path->size, (matrix_rows)whole, weakest, image));
    for (size_t j = 0; j < path->size; j++)
        probe.now.slopes[j] = end->slopes[j] + scale * weakest[j];
    bool settled = descend(&probe, NULL) == SETTLED;
    return probe.now.squares > 2 * end->squares &&
           (!settled || probe.now.loss <= end->loss + 100 * descent_noise(&probe.now));
}

descent_end descent_run(components *model, size_t count, const component_point *known,
                        component_point *at, size_t *steps) {
    walk path = {.model = model, .count = count, .size = model->variables - 1, .now = *at};
    walk_state state = descend(&path, known);
    *at = path.now;
    *steps += path.steps;
    if (state == MERGED)
        return END_MERGED;
    if (count && at->squares > far_squares && isfinite(at->loss)) {
        bool is_off = state != SETTLED || runs_off(&path);
        components_evaluate(model, count, false, &path.now);
        if (is_off)
            return END_RAN_OFF;
    }
    return state == SETTLED ? END_SETTLED : END_LOST;
}

void descent_curvature(components *model, size_t count, const component_point *minimum,
                       slope_matrix out) {
    walk path = {.model = model, .size = model->variables - 1, .now = *minimum};
    double squared = fmax(squared_error(&path), 1e4 * descent_noise(minimum));
    for (size_t j = 0; j < path.size; j++) {
        double step = differencing_step * sqrt(squared / minimum->off_both[j][j]);
        component_point below = *minimum, above = *minimum;
        below.slopes[j] -= step;
        above.slopes[j] += step;
        bool found = components_evaluate(model, count, false, &below) &&
                     components_evaluate(model, count, false, &above);
        for (size_t k = 0; k < path.size; k++)
            out[j][k] = found ? (below.scores[k] - above.scores[k]) / (2 * step) : NAN;
    }
}
