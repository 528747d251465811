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

INLINE unsigned below_bits(words a, words b) {
    return (unsigned)_mm256_movemask_pd((vec)(a < b));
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

INLINE words multiply_words(words a, words b) {
    words cross = multiply_halves(a >> 32, b) + multiply_halves(a, b >> 32);
    return multiply_halves(a, b) + (cross << 32);
}

INLINE words low_word(words low, words increment, words upper_digit, words lower_digit) {
    (void)low;
    (void)increment;
    return (words)_mm256_blend_epi32((__m256i)lower_digit, (__m256i)(upper_digit << 32), 0xaa);
}

#include "kernels/vector_ziggurat.h"

#include "kernels/vector_pcg.h"

#include "kernels/vector_kernels.h"

const kernels avx2_kernels = VECTOR_KERNELS(ISA_AVX2);
