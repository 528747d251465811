#include "study/simulate/distributions.h"

#include <math.h>

static bool require(sum argument, bool holds, const char *rule, problem *why) {
    return sum_scope(argument) != SCOPE_CONSTANT || holds ||
           BAD_INPUT(why, "%s, not %g", rule, argument.plain.number);
}

bool distribution_check(const draw_request *draw, problem *why) {
    static const char sd_rule[] = "a standard deviation must be 0 or more";
    double a = draw->a.plain.number, b = draw->b.plain.number;
    switch (draw->kind) {
    case DRAW_NORMAL:
        return require(draw->b, b >= 0, sd_rule, why);
    case DRAW_UNIFORM:
        return require(draw->b, sum_scope(draw->a) != SCOPE_CONSTANT || b >= a,
                       "the upper end must be at least the lower", why);
    case DRAW_STUDENT_T:
    case DRAW_CHI_SQUARED:
        return require(draw->a, a > 0, "degrees of freedom must be above 0", why);
    case DRAW_GAMMA:
        return require(draw->a, a > 0, "the shape must be above 0", why) &&
               require(draw->b, b > 0, "the scale must be above 0", why);
    case DRAW_BERNOULLI:
        return require(draw->a, a >= 0 && a <= 1, "a probability must be from 0 to 1", why);
    case DRAW_AR1:
        if (require(draw->a, fabs(a) < 1, "a stationary rho must be strictly between -1 and 1",
                    why))
            return require(draw->b, b >= 0, sd_rule, why);
        problem_append(why, "%s", a == 1 ? "; a unit root is written random_walk(sd)" : "");
        return false;
    case DRAW_RANDOM_WALK:
        return require(draw->a, a >= 0, sd_rule, why);
    default:
        if (sum_scope(draw->a) != SCOPE_CONSTANT)
            return BAD_INPUT(why, "its argument must be the same in every replication");
        return require(draw->a, fabs(a) < 1, "its argument must be strictly between -1 and 1", why);
    }
}

bool distribution_spread(builder *work, const draw_request *draw, sum *spread) {
    if (draw->kind == DRAW_UNIFORM)
        *spread = build_binary(work, OP_SUBTRACT, draw->b, draw->a);
    else
        *spread = draw->kind == DRAW_RANDOM_WALK ? draw->a : draw->b;
    return draw->kind == DRAW_UNIFORM || draw->kind == DRAW_NORMAL || draw->kind == DRAW_AR1 ||
           draw->kind == DRAW_RANDOM_WALK;
}

static sum remembering(builder *work, scope varies, step added) {
    added.kept = ARENA_NEW(work->memory, step_memory, 1);
    for (size_t k = 0; k < 2 && added.kept && added.kind == STEP_DEPENDENT; k++)
        added.kept->window[k] =
            arena_array(work->memory, work->out->periods, LANES * sizeof(double));
    return plain(build_step(work, varies, added));
}

static step drawing(const draw_request *draw, step_kind kind, size_t stream_number) {
    return (step){.kind = kind, .site = 2 * draw->site + stream_number, .is_fixed = draw->is_fixed};
}

static sum standard(builder *work, const draw_request *draw, step_kind kind, size_t stream_number) {
    return remembering(work, draw->varies, drawing(draw, kind, stream_number));
}

static sum times(builder *work, sum a, sum b) {
    return build_binary(work, OP_MULTIPLY, a, b);
}

static sum minus(builder *work, sum a, sum b) {
    return build_binary(work, OP_SUBTRACT, a, b);
}

static sum over(builder *work, double numerator, sum denominator) {
    return build_binary(work, OP_DIVIDE, constant(numerator), denominator);
}

/* Bailey's (1994) polar form, without rejection: sqrt(n (U^(-2/n) - 1)) cos(2 pi V). */
static sum student_t(builder *work, const draw_request *draw) {
    sum degrees = build_shared(work, draw->a);
    sum logarithm = build_unary(work, OP_LOG, standard(work, draw, STEP_UNIFORM, 0));
    sum power = build_unary(work, OP_EXP, times(work, over(work, -2, degrees), logarithm));
    sum radius = build_unary(work, OP_SQRT, minus(work, power, constant(1)));
    sum angle = times(work, constant(2 * M_PI), standard(work, draw, STEP_UNIFORM, 1));
    sum direction = build_unary(work, OP_COS, angle);
    radius = times(work, build_unary(work, OP_SQRT, degrees), radius);
    return times(work, radius, direction);
}

static sum chi_squared(builder *work, const draw_request *draw, sum degrees) {
    step shaped = drawing(draw, STEP_CHI_SQUARED, 1);
    shaped.a = build_array(work, degrees, draw->varies);
    shaped.b = standard(work, draw, STEP_NORMAL, 0).plain;
    return remembering(work, draw->varies, shaped);
}

static sum nan_if_negative(builder *work, sum a) {
    return times(work, constant(0), build_unary(work, OP_SQRT, a));
}

static sum gamma_draw(builder *work, const draw_request *draw) {
    sum scale = build_shared(work, draw->b);
    scale =
        build_binary(work, OP_ADD, times(work, constant(0.5), scale), nan_if_negative(work, scale));
    return times(work, scale, chi_squared(work, draw, times(work, constant(2), draw->a)));
}

static sum bernoulli(builder *work, const draw_request *draw) {
    sum chance = build_shared(work, draw->a);
    sum variance = times(work, chance, minus(work, constant(1), chance));
    sum nan_if_invalid = nan_if_negative(work, variance);
    sum hit = build_binary(work, OP_LESS, standard(work, draw, STEP_UNIFORM, 0), chance);
    return build_binary(work, OP_ADD, hit, nan_if_invalid);
}

static sum autoregression(builder *work, const draw_request *draw, sum rho, sum first, sum sd) {
    sum shocks = times(work, sd, standard(work, draw, STEP_NORMAL, 0));
    step recursion = {.kind = STEP_RECURSE, .b = rho.plain, .first = first.plain};
    recursion.a = build_array(work, shocks, draw->varies);
    if (draw->varies == SCOPE_OBSERVATION) {
        recursion.b = build_array(work, rho, SCOPE_UNIT);
        recursion.first = build_array(work, first, SCOPE_UNIT);
    }
    return remembering(work, draw->varies, recursion);
}

static sum stationary_scale(builder *work, sum rho) {
    sum share = minus(work, constant(1), times(work, rho, rho));
    return over(work, 1, build_unary(work, OP_SQRT, share));
}

static sum stretched(builder *work, sum location, sum scale, sum drawn) {
    return build_binary(work, OP_ADD, location, times(work, scale, drawn));
}

sum distribution_build(builder *work, const draw_request *draw) {
    step linked = drawing(draw, draw->a.plain.number == 0 ? STEP_NORMAL : STEP_DEPENDENT, 0);
    sum width;
    switch (draw->kind) {
    case DRAW_NORMAL:
        return stretched(work, draw->a, draw->b, standard(work, draw, STEP_NORMAL, 0));
    case DRAW_UNIFORM:
        width = minus(work, draw->b, draw->a);
        return stretched(work, draw->a, width, standard(work, draw, STEP_UNIFORM, 0));
    case DRAW_STUDENT_T:
        return student_t(work, draw);
    case DRAW_CHI_SQUARED:
        return chi_squared(work, draw, draw->a);
    case DRAW_GAMMA:
        return gamma_draw(work, draw);
    case DRAW_BERNOULLI:
        return bernoulli(work, draw);
    case DRAW_AR1:
        return autoregression(work, draw, draw->a, stationary_scale(work, draw->a), draw->b);
    case DRAW_RANDOM_WALK:
        return autoregression(work, draw, constant(1), constant(1), draw->a);
    default:
        linked.pi = draw->a.plain.number;
        return remembering(work, draw->varies, linked);
    }
}
