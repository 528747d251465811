/* Random streams: PCG64DXSM in 16 lanes. docs/random.md defines them; they must not change. */
#ifndef SCCE_KERNELS_STREAM_H
#define SCCE_KERNELS_STREAM_H

#include "base/hash.h"

#include <stddef.h>

#define PCG_MULTIPLIER UINT64_C(0xda942042e4dd58b5)

/* Value j of a stream comes from lane j mod 16. The spare lane serves one-at-a-time draws. */
enum { STREAM_LANES = 16, SPARE_LANE = 16 };

typedef struct {
    uint64_t high[STREAM_LANES + 1], low[STREAM_LANES + 1];
    uint64_t increment_high, increment_low;
    size_t next_lane; /* 0 or 8: the kernels draw eight values at a time */
} stream;

__extension__ typedef unsigned __int128 uint128;

static inline uint64_t stream_step(stream *source, size_t lane) {
    uint64_t high = source->high[lane], low = source->low[lane];
    uint128 state = ((uint128)high << 64 | low) * PCG_MULTIPLIER +
                    ((uint128)source->increment_high << 64 | source->increment_low);
    source->high[lane] = (uint64_t)(state >> 64);
    source->low[lane] = (uint64_t)state;
    high = (high ^ high >> 32) * PCG_MULTIPLIER;
    return (high ^ high >> 48) * (low | 1);
}

void stream_seed(stream *source, hash key);

/* Draws from the spare lane. */
double stream_uniform(stream *source);
size_t stream_below(stream *source, size_t bound);
double stream_normal(stream *source);

/* Turns a standard normal into a chi-squared draw, taking what else it needs from `source`. */
double stream_chi_squared(stream *source, double normal, double degrees);

/* Layer k of the normal ziggurat spans (-width[k], width[k]). The low 12 bits of a width also give,
 * in 4096ths, a share of it that is wholly under the density, so one look-up settles most draws. */
enum { ZIGGURAT_LAYERS = 2048 };
extern double ziggurat_width[ZIGGURAT_LAYERS];
void ziggurat_prepare(void);

/* The normal that a word gives, with the spare lane settling the 0.2% that need more. */
double ziggurat_normal(stream *source, uint64_t word);

#endif
