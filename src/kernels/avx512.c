/* The kernels for AVX-512 F and DQ. */
#define WIDTH 8
#include "kernels/vector_types.h"

#include <immintrin.h>

enum { TILE_ROWS = 8, NARROW_TILE_ROWS = 16, TILE_GROUPS = 3, IS_FUSED = 1 };

INLINE vec fused(vec a, vec b, vec c) {
    return _mm512_fmadd_pd(a, b, c);
}

INLINE vec square_root(vec x) {
    return _mm512_sqrt_pd(x);
}

INLINE vec round_down(vec x) {
    return _mm512_roundscale_pd(x, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
}

INLINE unsigned less_bits(vec a, vec b) {
    return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
}

INLINE vec if_less(vec a, vec b, vec yes, vec no) {
    return _mm512_mask_blend_pd(_mm512_cmp_pd_mask(a, b, _CMP_LT_OQ), no, yes);
}

INLINE vec lesser_of(vec a, vec b) {
    return _mm512_min_pd(a, b);
}

INLINE vec greater_of(vec a, vec b) {
    return _mm512_max_pd(a, b);
}

INLINE unsigned sign_bits(words a) {
    return _mm512_movepi64_mask((__m512i)a);
}

INLINE vec straddle(vec first, vec second, size_t skipped) {
    return _mm512_permutex2var_pd(first, (__m512i)((words){0, 1, 2, 3, 4, 5, 6, 7} + skipped),
                                  second);
}

INLINE words multiply_halves(words a, words b) {
    return (words)_mm512_mul_epu32((__m512i)a, (__m512i)b);
}

typedef struct {
    words high, low;
} pcg_state, pcg_increment;

INLINE pcg_state pcg_state_of(words high, words low) {
    return (pcg_state){high, low};
}

INLINE pcg_increment pcg_increment_of(const stream *source) {
    return (pcg_increment){(words){0} + source->increment_high, (words){0} + source->increment_low};
}

INLINE void pcg_save(pcg_state state, uint64_t *high, uint64_t *low) {
    memcpy(high, &state.high, sizeof state.high);
    memcpy(low, &state.low, sizeof state.low);
}

INLINE words pcg_step(pcg_state *state, const pcg_increment *increment) {
    const words multiplier = (words){0} + PCG_MULTIPLIER, upper = multiplier >> 32;
    const words high = state->high, low = state->low;
    words output = (high ^ high >> 32) * multiplier;
    output = (output ^ output >> 48) * (low | 1);

    /* The carry, by long multiplication in 32-bit digits. The increment's digits join sums that
     * cannot overflow, so its own carry costs nothing. */
    words first = multiply_halves(low, multiplier) + (increment->low & UINT32_MAX);
    words second = multiply_halves(low >> 32, multiplier) + (increment->low >> 32) + (first >> 32);
    words third = multiply_halves(low, upper) + (second & UINT32_MAX);
    words carry = multiply_halves(low >> 32, upper) + (second >> 32) + (third >> 32);
    state->high = high * multiplier + increment->high + carry;
    state->low = low * multiplier + increment->low;
    return output;
}

#include "kernels/vector_ziggurat.h"

#include "kernels/vector_pcg.h"

#include "kernels/vector_kernels.h"

const kernels avx512_kernels = VECTOR_KERNELS(ISA_AVX512);
