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

INLINE unsigned below_bits(words a, words b) {
    return _mm512_cmplt_epu64_mask((__m512i)a, (__m512i)b);
}

INLINE vec straddle(vec first, vec second, size_t skipped) {
    return _mm512_permutex2var_pd(first, (__m512i)((words){0, 1, 2, 3, 4, 5, 6, 7} + skipped),
                                  second);
}

INLINE words multiply_halves(words a, words b) {
    return (words)_mm512_mul_epu32((__m512i)a, (__m512i)b);
}

INLINE words multiply_words(words a, words b) {
    return a * b;
}

/* One multiplication has less latency than the chain through the digits. */
INLINE words low_word(words low, words increment, words upper_digit, words lower_digit) {
    (void)upper_digit;
    (void)lower_digit;
    return low * PCG_MULTIPLIER + increment;
}

#include "kernels/vector_ziggurat.h"

#include "kernels/vector_pcg.h"

#include "kernels/vector_kernels.h"

const kernels avx512_kernels = VECTOR_KERNELS(ISA_AVX512);
