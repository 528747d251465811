/* The kernels, written once over the few operations that each instruction set's file defines. */
#include "kernels/vector_algebra.h"
#include "kernels/vector_band.h"
#include "kernels/vector_draws.h"
#include "kernels/vector_groups.h"
#include "kernels/vector_math.h"
#include "kernels/vector_spectral.h"
#include "kernels/vector_wave.h"

#define VECTOR_KERNELS(id)                                                                         \
    {                                                                                              \
        id, TILE_ROWS, uniforms, normals, map, combine, add_wave, recurse, iterate, neighbours,    \
            dot, multiply, multiply_band, expand_band, fold, moments, stretch_lengths,             \
            multiply_symmetric, reduce, restore, probe, twist, nearest, offer, running_dots,       \
            invert_cholesky                                                                        \
    }
