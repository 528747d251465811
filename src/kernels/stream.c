#include "kernels/stream.h"

#include "base/memory.h"
#include "kernels/series.h"

#include <math.h>

/* The C library's exp and log differ between versions in their last bits. These two use only
 * arithmetic that IEEE 754 fixes, so every machine makes the same draws. */
static double polynomial(const double *series, size_t count, double x) {
    double sum = series[0];
    for (size_t i = 1; i < count; i++)
        sum = sum * x + series[i];
    return sum;
}

static double fixed_exp(double x) {
    double n = floor(x * M_LOG2E + 0.5);
    double r = x - n * log_2_parts[0] - n * log_2_parts[1];
    return ldexp(1 + (r + r * r * polynomial(exp_series, COUNT_OF(exp_series), r)), (int)n);
}

static double fixed_log(double x) {
    int exponent;
    double mantissa = frexp(x, &exponent);
    if (mantissa < M_SQRT1_2) {
        mantissa *= 2;
        exponent--;
    }
    double r = (mantissa - 1) / (mantissa + 1), s = r * r;
    double tail = r * s * polynomial(log_series, COUNT_OF(log_series), s);
    return exponent * log_2_parts[0] + (2 * r + (tail + exponent * log_2_parts[1]));
}

void stream_seed(stream *source, hash key) {
    for (size_t lane = 0; lane <= SPARE_LANE; lane++) {
        source->high[lane] = hash_mix(key.high + (lane + 1) * GOLDEN_GAMMA);
        source->low[lane] = hash_mix(key.low + (lane + 1) * GOLDEN_GAMMA);
    }
    source->increment_high = hash_mix(key.high);
    source->increment_low = hash_mix(key.low) | 1;
    source->next_lane = 0;
}

double stream_uniform(stream *source) {
    return ((double)(stream_step(source, SPARE_LANE) >> 12) + 0.5) * 0x1p-52;
}

size_t stream_below(stream *source, size_t bound) {
    /* The bias is below bound / 2^64. */
    return (size_t)((uint128)stream_step(source, SPARE_LANE) * bound >> 64);
}

double stream_normal(stream *source) {
    return ziggurat_normal(source, stream_step(source, SPARE_LANE));
}

/* Marsaglia and Tsang's (2000) gamma method; shapes below 1 are drawn one higher and scaled. */
double stream_chi_squared(stream *source, double normal, double degrees) {
    double shape = degrees / 2, scale = 2;
    if (shape < 1) {
        scale *= fixed_exp(fixed_log(stream_uniform(source)) / shape);
        shape += 1;
    }
    double d = shape - 1.0 / 3, c = 1 / sqrt(9 * d);
    for (;; normal = stream_normal(source)) {
        double root = 1 + c * normal, v = root * root * root, square = normal * normal;
        if (root <= 0)
            continue;
        double u = stream_uniform(source);
        if (u < 1 - 0.0331 * square * square ||
            fixed_log(u) < square / 2 + d * (1 - v + fixed_log(v)))
            return scale * d * v;
    }
}

/* Where the tail starts, and the area of a layer that follows from it. With these, 2,048 layers
 * just cover exp(-x^2/2). */
static const double tail_start = 4.21637040, layer_area = 6.12606540945139064584e-4;

double ziggurat_width[ZIGGURAT_LAYERS];

/* The floor of layer k, and where the density crosses it. */
static double ziggurat_height[ZIGGURAT_LAYERS + 1], ziggurat_edge[ZIGGURAT_LAYERS + 1];

static double edge_at(double height) {
    return height < 1 ? sqrt(-2 * fixed_log(height)) : 0;
}

/* The least double from `edge` up whose low 12 bits give a share that ends before `inner`. */
static double width_for(double edge, double inner) {
    uint64_t bits, share = (uint64_t)(4096 * (1 - 1e-9) * inner / edge);
    memcpy(&bits, &edge, sizeof bits);
    bits += (share - bits) % 4096;
    memcpy(&edge, &bits, sizeof edge);
    return edge;
}

/* A layer is a hair wider than the density, and as much lower, so all areas stay equal. */
void ziggurat_prepare(void) {
    double *height = ziggurat_height, *edge = ziggurat_edge;
    edge[1] = tail_start;
    height[1] = fixed_exp(-tail_start * tail_start / 2);
    ziggurat_width[0] = width_for(layer_area / height[1], tail_start);
    for (size_t k = 1; k < ZIGGURAT_LAYERS; k++) {
        ziggurat_width[k] = width_for(edge[k], edge_at(height[k] + layer_area / edge[k]));
        height[k + 1] = height[k] + layer_area / ziggurat_width[k];
        edge[k + 1] = edge_at(height[k + 1]);
    }
}

static double tail_draw(stream *source) {
    for (;;) {
        double excess = -fixed_log(stream_uniform(source)) / tail_start;
        if (-2 * fixed_log(stream_uniform(source)) > excess * excess)
            return tail_start + excess;
    }
}

/* Whether a point of a layer's wedge is under the density. The density's second derivative is at
 * most 1, so it keeps near the wedge's chord, and exp is seldom needed. */
static bool is_under_density(size_t layer, double x, double share) {
    double bottom = ziggurat_height[layer], rise = ziggurat_height[layer + 1] - bottom;
    double width = ziggurat_edge[layer] - ziggurat_edge[layer + 1];
    double above_chord = rise * (share * width - (ziggurat_edge[layer] - x));
    if (fabs(above_chord) > width * width * width / 7)
        return above_chord < 0;
    return bottom + share * rise < fixed_exp(-x * x / 2);
}

double ziggurat_normal(stream *source, uint64_t word) {
    for (;; word = stream_step(source, SPARE_LANE)) {
        size_t layer = word % ZIGGURAT_LAYERS;
        double sign = 1 - 2 * (double)(int)(word / ZIGGURAT_LAYERS % 2);
        double x = (double)(int64_t)(word >> 12) * 0x1p-52 * ziggurat_width[layer];
        if (x < ziggurat_edge[layer + 1])
            return sign * x;
        if (layer == 0)
            return sign * tail_draw(source);
        if (is_under_density(layer, x, stream_uniform(source)))
            return sign * x;
    }
}
