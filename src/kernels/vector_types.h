/* Vectors of WIDTH doubles, with the operations that need no particular instruction set. */
#ifndef SCCE_KERNELS_VECTOR_TYPES_H
#define SCCE_KERNELS_VECTOR_TYPES_H

#include "base/memory.h"
#include "kernels/kernels.h"

#include <math.h>

#define INLINE static inline __attribute__((always_inline))

typedef double vec __attribute__((vector_size(8 * WIDTH)));
typedef uint64_t words __attribute__((vector_size(8 * WIDTH)));

/* Vectors in a row. */
enum { PARTS = LANES / WIDTH };

#define SIGN_BIT (UINT64_C(1) << 63)
#define BITS_OF_ONE (UINT64_C(1023) << 52)

INLINE vec load(const double *from) {
    vec value;
    memcpy(&value, from, sizeof value);
    return value;
}

INLINE void store(double *to, vec value) {
    memcpy(to, &value, sizeof value);
}

INLINE words load_words(const void *from) {
    words value;
    memcpy(&value, from, sizeof value);
    return value;
}

INLINE vec splat(double value) {
    return value - (vec){0};
}

/* Keeps the compiler from moving the work on one chain ahead of that on the others. */
INLINE vec in_order(vec x) {
#ifdef __x86_64__
    __asm__ volatile("" : "+v"(x));
#endif
    return x;
}

/* lanes_sum of a row's vectors, which stay in registers. */
INLINE double row_total(const vec *parts) {
    typedef double two __attribute__((vector_size(16)));
    two quarters[LANES / 2];
    memcpy(quarters, parts, sizeof quarters);
    two halves = (quarters[0] + quarters[2]) + (quarters[1] + quarters[3]);
    return halves[0] + halves[1];
}

INLINE vec magnitude(vec x) {
    return (vec)((words)x & ~SIGN_BIT);
}

INLINE vec pick(words mask, vec yes, vec no) {
    return (vec)((mask & (words)yes) | (~mask & (words)no));
}

#endif
