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

/* The loss is a difference of sums of this size's 1e14-fold. */
static double loss_noise(const component_point *at) {
    return 1e-14 * at->squares + 1e-30;
}

static double squared_error(const walk *path) {
    return fmax(path->now.loss, 0) / ((double)path->model->rows * (double)path->model->columns);
}

static bool has_settled(const walk *path, double length) {
    double loss = fmax(path->now.loss, loss_noise(&path->now));
    double rounding = loss_noise(&path->now) * (double)path->model->columns;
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
    if (!components_evaluate(path->model, path->count, !is_near, &next) ||
        (!is_sure && next.loss > path->now.loss * (1 + 1e-12) + loss_noise(&next))) {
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

void descent_run(components *model, size_t count, descent *out) {
    walk first = {.model = model, .count = count, .size = model->variables - 1}, second = first;
    bool settled = descend(&first, NULL) == SETTLED;
    components_keep(model);
    *out = (descent){first.now, settled, false, first.steps};
    if (!count || interruption_check(model->watch) ||
        !components_second_start(model, count, second.now.slopes))
        return;
    walk_state state = descend(&second, settled ? &first.now : NULL);
    out->steps += second.steps;
    if (state == MERGED)
        return;
    double gain = first.now.loss - second.now.loss, noise = 100 * loss_noise(&first.now);
    out->starts_differ = settled && state == SETTLED && fabs(gain) > noise;
    if (gain > (settled == (state == SETTLED) ? 0 : settled ? noise : -noise)) {
        components_keep(model);
        out->best = second.now;
        out->converged = state == SETTLED;
    }
}
