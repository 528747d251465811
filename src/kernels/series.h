/* Constants of the elementary functions: Chebyshev fits, highest power first. */
#ifndef SCCE_KERNELS_SERIES_H
#define SCCE_KERNELS_SERIES_H

/* (sin(r)/r - 1)/s with s = r^2, for |r| <= pi/2. */
static const double sine_series[] = {
    0x1.89a3f16388edcp-49, -0x1.ae513415aadccp-41, 0x1.6124014cbe2fcp-33, -0x1.ae6455a1a9e7ep-26,
    0x1.71de3a54562a8p-19, -0x1.a01a01a018aa6p-13, 0x1.1111111111107p-7,  -0x1.5555555555555p-3};

/* (exp(r) - 1 - r)/r^2, for |r| <= log(2)/2. */
static const double exp_series[] = {
    0x1.1f735259ba411p-29, 0x1.af4de86860a58p-26, 0x1.27e4db39a3941p-22, 0x1.71de02321acf2p-19,
    0x1.a01a01a6e88b5p-16, 0x1.a01a01abe7d43p-13, 0x1.6c16c16c162aep-10, 0x1.11111111100dcp-7,
    0x1.5555555555556p-5,  0x1.5555555555557p-3,  0x1.0000000000000p-1};

/* (2 atanh(r)/r - 2)/s with s = r^2, for |r| <= 3 - 2 sqrt(2). */
static const double log_series[] = {
    0x1.2b58f4c8d5f63p-3, 0x1.39fe52a20dc69p-3, 0x1.7462b5152e8a6p-3, 0x1.c71c62e40b94ep-3,
    0x1.2492492df26cep-2, 0x1.99999999952d8p-2, 0x1.5555555555558p-1};

/* Leading parts have 32 bits, so their products with small whole numbers are exact. */
static const double pi_parts[] = {0x1.921fb544p+1, 0x1.0b4611a6p-33, 0x1.3198a2e037073p-68};
static const double log_2_parts[] = {0x1.62e42feep-1, 0x1.a39ef35793c76p-33};

/* A fused multiply-add makes any product exact, so two parts do. */
static const double pi_halves[] = {0x1.921fb54442d18p+1, 0x1.1a62633145c07p-53};

#endif
