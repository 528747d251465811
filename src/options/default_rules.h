/* The default rules: as typed, and as C for code that may not allocate. Each pair must agree. */
#ifndef SCCE_OPTIONS_DEFAULT_RULES_H
#define SCCE_OPTIONS_DEFAULT_RULES_H

#include "base/memory.h"
#include "kernels/operation.h"

#define DEFAULT_KNOT_RULE "floor(T^(1/4))"
static inline size_t default_knots(size_t periods) {
    return (size_t)operation_apply(OP_POWER, (double)periods, 1.0 / 4);
}

#define DEFAULT_LAG_RULE "floor(T^(1/3))"
static inline size_t default_lags(size_t periods) {
    return (size_t)operation_apply(OP_POWER, (double)periods, 1.0 / 3);
}

#define DEFAULT_FACTOR_RULE "floor(3*min(N,T)^(3/8))"
static inline size_t default_factors(size_t units, size_t periods) {
    return (size_t)(3 * operation_apply(OP_POWER, (double)smaller(units, periods), 3.0 / 8));
}

#define DEFAULT_WINDOW_RULE "floor(log2(T))"
static inline size_t default_window(size_t periods) {
    return (size_t)(63 - __builtin_clzll(periods | 1));
}

#define DEFAULT_HAC_RULE "floor(4*(T/100)^(2/9))"
static inline size_t default_hac_lags(size_t periods) {
    return (size_t)(4 * operation_apply(OP_POWER, (double)periods / 100, 2.0 / 9));
}

#endif
