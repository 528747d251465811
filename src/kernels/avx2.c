/* The kernels for AVX2 with FMA. */
#define WIDTH 4
#include "kernels/vector_types.h"

#include <immintrin.h>

enum { TILE_ROWS = 6, NARROW_TILE_ROWS = 6, TILE_GROUPS = 1, IS_FUSED = 1 };

INLINE vec fused(vec a, vec b, vec c) {
    return _mm256_fmadd_pd(a, b, c);
}

INLINE vec square_root(vec x) {
    return _mm256_sqrt_pd(x);
}

INLINE vec round_down(vec x) {
    return _mm256_floor_pd(x);
}

INLINE unsigned less_bits(vec a, vec b) {
    return (unsigned)_mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LT_OQ));
}

INLINE vec if_less(vec a, vec b, vec yes, vec no) {
    return _mm256_blendv_pd(no, yes, _mm256_cmp_pd(a, b, _CMP_LT_OQ));
}

INLINE vec lesser_of(vec a, vec b) {
    return _mm256_min_pd(a, b);
}

INLINE vec greater_of(vec a, vec b) {
    return _mm256_max_pd(a, b);
}

INLINE unsigned sign_bits(words a) {
    return (unsigned)_mm256_movemask_pd((vec)a);
}

INLINE vec straddle(vec first, vec second, size_t skipped) {
    __m256d middle = _mm256_permute2f128_pd(first, second, 0x21);
    return skipped == 2   ? middle
           : skipped == 1 ? _mm256_shuffle_pd(first, middle, 5)
                          : _mm256_shuffle_pd(middle, second, 5);
}

INLINE words multiply_halves(words a, words b) {
    return (words)_mm256_mul_epu32((__m256i)a, (__m256i)b);
}

/* AVX2 multiplies only 32-bit digits, so the generator's state stays in four, each in the low half
 * of a word whose high half is ignored. */
typedef struct {
    words digits[4];
} pcg_state;

/* The multiplier is UPPER 2^32 - LOWER. LOWER is under 2^29, so a column of the long
 * multiplication fits one word. A bias keeps it positive, and the next column takes that back. */
#define LOWER (-PCG_MULTIPLIER & UINT32_MAX)
#define UPPER ((PCG_MULTIPLIER >> 32) + 1)
#define BIAS UINT64_C(0x1c000000)

typedef struct {
    words columns[3];
} pcg_increment;

INLINE pcg_state pcg_state_of(words high, words low) {
    return (pcg_state){{low, low >> 32, high, high >> 32}};
}

INLINE pcg_increment pcg_increment_of(const stream *source) {
    return (pcg_increment){{(words){0} + ((source->increment_low & UINT32_MAX) + (BIAS << 32)),
                            (words){0} + ((source->increment_low >> 32) - BIAS + (BIAS << 32)),
                            (words){0} + (source->increment_high - BIAS)}};
}

INLINE void pcg_save(pcg_state state, uint64_t *high, uint64_t *low) {
    words joined[] = {state.digits[3] << 32 | (state.digits[2] & UINT32_MAX),
                      state.digits[1] << 32 | (state.digits[0] & UINT32_MAX)};
    memcpy(high, &joined[0], sizeof *joined);
    memcpy(low, &joined[1], sizeof *joined);
}

/* Keeps the compiler from regrouping a sum, so that a carry is added last. */
INLINE words settled(words sum) {
    __asm__("" : "+x"(sum));
    return sum;
}

INLINE words pcg_step(pcg_state *state, const pcg_increment *increment) {
    const words lower = (words){0} + LOWER, upper = (words){0} + UPPER;
    const words *added = increment->columns, a = state->digits[0], b = state->digits[1],
                c = state->digits[2], d = state->digits[3];
    words top = multiply_halves(d, lower), odd = a | 1;
    words low = multiply_halves(c ^ d, (words){0} + PCG_MULTIPLIER);
    words high = multiply_halves(c ^ d, (words){0} + (PCG_MULTIPLIER >> 32)) - top;

    words *next = state->digits;
    next[0] = added[0] - multiply_halves(a, lower);
    next[1] = settled(added[1] + multiply_halves(a, upper) - multiply_halves(b, lower));
    next[2] = settled(added[2] + multiply_halves(b, upper) - multiply_halves(c, lower));
    next[3] = settled(multiply_halves(c, upper) - top);
    UNROLLED for (size_t k = 1; k < 4; k++) {
        next[k] += next[k - 1] >> 32;
    }

    high += low >> 32;
    low ^= (words)_mm256_srli_epi32((__m256i)high, 16);
    return multiply_halves(low, odd) +
           ((multiply_halves(low, b) + multiply_halves(high, odd)) << 32);
}

#include "kernels/vector_ziggurat.h"

#include "kernels/vector_pcg.h"

#include "kernels/vector_kernels.h"

const kernels avx2_kernels = VECTOR_KERNELS(ISA_AVX2);
