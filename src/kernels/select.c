#include "kernels/kernels.h"

#include <pthread.h>
#include <stdlib.h>
#include <strings.h>

extern const kernels generic_kernels, avx2_kernels, avx512_kernels;

const char *const isa_names[ISA_COUNT + 1] = {"generic", "avx2", "avx512", NULL};

static const kernels *available[ISA_COUNT], *chosen;
static pthread_once_t once = PTHREAD_ONCE_INIT;

static void prepare(void) {
    ziggurat_prepare();
    available[ISA_GENERIC] = &generic_kernels;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        available[ISA_AVX2] = &avx2_kernels;
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
        available[ISA_AVX512] = &avx512_kernels;
#endif
    const char *wanted = getenv("SCCE_ISA");
    for (size_t id = 0; id < ISA_COUNT; id++) {
        if (!available[id])
            continue;
        chosen = available[id];
        if (wanted && !strcasecmp(wanted, isa_names[id]))
            break;
    }
}

const kernels *kernels_for(isa id) {
    pthread_once(&once, prepare);
    return available[id];
}

const kernels *kernels_chosen(void) {
    pthread_once(&once, prepare);
    return chosen;
}
