/* The portable kernels: two-wide vectors, which compilers map to SSE2, NEON or plain code. */
#define WIDTH 2
#include "kernels/vector_types.h"

#ifdef __aarch64__
#include <arm_neon.h>

/* With 32 registers, and the same bits as the kernels for x86. */
enum { TILE_ROWS = 5, NARROW_TILE_ROWS = 5, TILE_GROUPS = 1, IS_FUSED = 1 };

INLINE vec fused(vec a, vec b, vec c) {
    return (vec)vfmaq_f64((float64x2_t)c, (float64x2_t)a, (float64x2_t)b);
}
#else
enum { TILE_ROWS = 3, NARROW_TILE_ROWS = 3, TILE_GROUPS = 1, IS_FUSED = 0 };

INLINE vec fused(vec a, vec b, vec c) {
#ifdef FP_FAST_FMA
    return (vec){fma(a[0], b[0], c[0]), fma(a[1], b[1], c[1])};
#else
    return a * b + c;
#endif
}
#endif

INLINE vec square_root(vec x) {
    return (vec){sqrt(x[0]), sqrt(x[1])};
}

INLINE vec round_down(vec x) {
    return (vec){floor(x[0]), floor(x[1])};
}

INLINE unsigned less_bits(vec a, vec b) {
    return (unsigned)(a[0] < b[0]) | (unsigned)(a[1] < b[1]) << 1;
}

INLINE vec if_less(vec a, vec b, vec yes, vec no) {
    return pick((words)(a < b), yes, no);
}

INLINE vec lesser_of(vec a, vec b) {
    return if_less(a, b, a, b);
}

INLINE vec greater_of(vec a, vec b) {
    return if_less(b, a, a, b);
}

INLINE unsigned sign_bits(words a) {
    return (unsigned)(a[0] >> 63 | a[1] >> 63 << 1);
}

INLINE vec straddle(vec first, vec second, size_t skipped) {
    (void)skipped;
    return (vec){first[1], second[0]};
}

#include "kernels/vector_ziggurat.h"

/* Scalar multipliers beat two-wide ones built from 32-bit halves. */
INLINE void fill_words(stream *source, double *out, size_t count, double *widths,
                       const double *next) {
    for (size_t j = 0; j < count; j++) {
        uint64_t word = stream_step(source, (source->next_lane + j) % STREAM_LANES);
        memcpy(out + j, &word, sizeof word);
    }
    for (size_t row = 0; row < count; row += LANES)
        look_up_layers(out, widths, next, row);
    source->next_lane = (source->next_lane + count) % STREAM_LANES;
}

#include "kernels/vector_kernels.h"

const kernels generic_kernels = VECTOR_KERNELS(ISA_GENERIC);
