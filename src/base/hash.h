/* A 128-bit hash of words. It keys the random streams and names stored results: never change it. */
#ifndef SCCE_BASE_HASH_H
#define SCCE_BASE_HASH_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    uint64_t high, low;
} hash;

#define GOLDEN_GAMMA UINT64_C(0x9e3779b97f4a7c15)

/* The SplitMix64 finaliser. */
static inline uint64_t hash_mix(uint64_t x) {
    x = (x ^ (x >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ (x >> 27)) * UINT64_C(0x94d049bb133111eb);
    return x ^ (x >> 31);
}

static inline hash hash_word(hash state, uint64_t word) {
    uint64_t high = hash_mix((state.high ^ word) + GOLDEN_GAMMA);
    uint64_t low = hash_mix(state.low + high + GOLDEN_GAMMA);
    return (hash){high + low, low};
}

static inline hash hash_number(hash state, double number) {
    uint64_t bits = 0;
    if (number != 0)
        memcpy(&bits, &number, sizeof bits);
    return hash_word(state, bits);
}

static inline hash hash_text(hash state, const char *string) {
    for (; *string; string++)
        state = hash_word(state, (unsigned char)*string);
    return hash_word(state, 0);
}

static inline hash hash_join(hash state, hash other) {
    return hash_word(hash_word(state, other.high), other.low);
}

static inline bool hash_equal(hash a, hash b) {
    return a.high == b.high && a.low == b.low;
}

#endif
