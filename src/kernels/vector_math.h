/* Elementwise operations; the plain twin is operation_apply, which also takes the rare arguments
 * outside a fast path's range. */
#include "kernels/series.h"

/* Adding this leaves a small whole number in the low bits. */
#define ROUNDER 0x1.8p52

INLINE vec polynomial(const double *series, size_t count, vec x) {
    vec sum = splat(series[0]);
    UNROLLED for (size_t i = 1; i < count; i++) {
        sum = fused(sum, x, splat(series[i]));
    }
    return sum;
}

/* x less the nearest multiple of pi to x + shift pi, with the sign that gives it that sine. */
INLINE vec reduce_angle(vec x, double shift) {
    vec rounded = shift == 0 ? fused(x, splat(M_1_PI), splat(ROUNDER))
                             : fused(x, splat(M_1_PI), splat(shift)) + ROUNDER;
    vec turns = rounded - ROUNDER - shift;
    UNROLLED for (size_t i = 0; i < (IS_FUSED ? COUNT_OF(pi_halves) : COUNT_OF(pi_parts)); i++) {
        x = fused(turns, splat(-(IS_FUSED ? pi_halves : pi_parts)[i]), x);
    }
    return (vec)((words)x ^ (words)rounded << 63);
}

/* sin(x + shift pi). */
INLINE vec sine(vec x, double shift) {
    x = reduce_angle(x, shift);
    vec s = x * x;
    return fused(x * s, polynomial(sine_series, COUNT_OF(sine_series), s), x);
}

/* exp(x) = scale (1 + the result). */
INLINE vec exp_excess(vec x, vec *scale) {
    vec rounded = fused(x, splat(M_LOG2E), splat(ROUNDER)), n = rounded - ROUNDER;
    vec r = fused(n, splat(-log_2_parts[1]), fused(n, splat(-log_2_parts[0]), x));
    *scale = (vec)(((words)rounded << 52) + BITS_OF_ONE);
    return fused(r * r, polynomial(exp_series, COUNT_OF(exp_series), r), r);
}

INLINE vec exponential(vec x) {
    vec scale, excess = exp_excess(x, &scale);
    return fused(scale, excess, scale);
}

INLINE vec hyperbolic_tangent(vec x) {
    const double saturated = 20;
    vec size = magnitude(x), scale;
    size = pick((words)(size > saturated), splat(saturated), size);
    vec excess = exp_excess(size + size, &scale);
    vec grown = fused(scale, excess, scale - 1);
    return (vec)((words)(grown / (grown + 2)) | ((words)x & SIGN_BIT));
}

INLINE vec logarithm(vec x) {
    /* The offset moves the mantissa into [sqrt(1/2), sqrt(2)). */
    words exponent = ((words)x + (BITS_OF_ONE - (words)splat(M_SQRT1_2))) >> 52;
    vec mantissa = (vec)((words)x - (exponent << 52) + BITS_OF_ONE);
    vec n = (vec)(exponent | (words)splat(0x1p52)) - (0x1p52 + 1023);
    vec r = (mantissa - 1) / (mantissa + 1), s = r * r;
    vec tail = fused(r * s, polynomial(log_series, COUNT_OF(log_series), s), n * log_2_parts[1]);
    return fused(n, splat(log_2_parts[0]), r + r + tail);
}

INLINE bool all_less(vec a, vec b) {
    return less_bits(a, b) == (1U << WIDTH) - 1;
}

INLINE bool in_range(operation op, vec a) {
    switch (op) {
    case OP_SIN:
    case OP_COS:
        return all_less(magnitude(a), splat(1e6));
    case OP_EXP:
        return all_less(magnitude(a), splat(700));
    case OP_LOG:
        return all_less(splat(1e-300), a) && all_less(a, splat(1e300));
    default:
        return true;
    }
}

INLINE vec keep_nan(vec a, vec b, vec result) {
    return pick((words)(a <= b) | (words)(a > b), result, splat(NAN));
}

INLINE vec truth(vec a, vec b, words holds) {
    return keep_nan(a, b, (vec)(holds & BITS_OF_ONE));
}

INLINE vec apply(operation op, vec a, vec b) {
    switch (op) {
    case OP_NEGATE:
        return -a;
    case OP_EXP:
        return exponential(a);
    case OP_LOG:
        return logarithm(a);
    case OP_SQRT:
        return square_root(a);
    case OP_ABS:
        return magnitude(a);
    case OP_SIN:
        return sine(a, 0);
    case OP_COS:
        return sine(a, 0.5);
    case OP_TANH:
        return hyperbolic_tangent(a);
    case OP_FLOOR:
        return round_down(a);
    case OP_SIGN:
        return truth(a, a, (words)(a > 0)) - truth(a, a, (words)(a < 0));
    case OP_NOT:
        return truth(a, a, (words)(a == 0));
    case OP_ADD:
        return a + b;
    case OP_SUBTRACT:
        return a - b;
    case OP_MULTIPLY:
        return a * b;
    case OP_DIVIDE:
        return a / b;
    case OP_MIN:
        return keep_nan(a, b, pick((words)(a < b), a, b));
    case OP_MAX:
        return keep_nan(a, b, pick((words)(a > b), a, b));
    case OP_AND:
        return truth(a, b, (words)(a != 0) & (words)(b != 0));
    case OP_OR:
        return truth(a, b, (words)(a != 0) | (words)(b != 0));
    case OP_WHEN:
        return keep_nan(a, a, (vec)((words)(a != 0) & (words)b));
    case OP_UNLESS:
        return keep_nan(a, a, (vec)((words)(a == 0) & (words)b));
    case OP_LESS:
        return truth(a, b, (words)(a < b));
    case OP_LESS_EQUAL:
        return truth(a, b, (words)(a <= b));
    case OP_GREATER:
        return truth(a, b, (words)(a > b));
    case OP_GREATER_EQUAL:
        return truth(a, b, (words)(a >= b));
    case OP_EQUAL:
        return truth(a, b, (words)(a == b));
    default:
        return truth(a, b, (words)(a != b));
    }
}

/* Lane by lane, so that a value does not depend on which others share its vector. */
static __attribute__((noinline)) void map_slowly(operation op, double *out, const double *a,
                                                 const double *b) {
    for (size_t k = 0; k < WIDTH; k++)
        out[k] = in_range(op, splat(a[k])) ? apply(op, splat(a[k]), splat(b[k]))[0]
                                           : operation_apply(op, a[k], b[k]);
}

/* Draws keep the bits of libm's pow, which no series has. A power near a whole number may be an
 * exact root, and is left to the plain twin. */
static void raise_all(double *out, const double *a, const double *b, size_t count) {
    for (size_t j = 0; j < count; j++) {
        double power = pow(a[j], b[j]), whole = (power + ROUNDER) - ROUNDER;
        out[j] = fabs(power - whole) > 1e-14 * fabs(power) ? power
                                                           : operation_apply(OP_POWER, a[j], b[j]);
    }
}

INLINE void map_loop(operation op, double *out, const double *a, const double *b, size_t count) {
    if (op == OP_POWER) {
        raise_all(out, a, b, count);
        return;
    }
    for (size_t j = 0; j < count; j += WIDTH) {
        for (; j < count && in_range(op, load(a + j)); j += WIDTH)
            store(out + j, apply(op, load(a + j), load(b + j)));
        if (j < count)
            map_slowly(op, out + j, a + j, b + j);
    }
}

static void map(operation op, double *out, const double *a, const double *b, size_t count) {
    /* Unrolling gives each operation a loop of its own, free of branches. */
    _Pragma("GCC unroll 32") for (int known = 0; known < OP_COUNT; known++) {
        if (op == (operation)known)
            map_loop((operation)known, out, a, known < OP_ADD ? a : b, count);
    }
}

static void iterate(const row_step *steps, size_t count, size_t unit, size_t first, size_t end) {
    vec last[PARTS] = {{0}};
    for (size_t at = first * LANES; at < end * LANES; at += LANES)
        for (const row_step *now = steps; now < steps + count; now++) {
            if (!now->weights) {
                map(now->op, now->out + at, now->a + at, now->b + at, LANES);
                continue;
            }
            const double *weights = now->weights + unit, *a = now->a + at, *b = now->b;
            double *out = now->out + at;
            bool continues = now->continues;
            UNROLLED for (size_t p = 0; p < PARTS; p++) {
                vec sum = continues ? last[p] : b ? load(b + at + p * WIDTH) : splat(0);
                last[p] = fused(load(weights + p * WIDTH), load(a + p * WIDTH), sum);
                store(out + p * WIDTH, last[p]);
            }
        }
}
