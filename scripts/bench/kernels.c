/* Times each kernel beside the library call that it replaces. Prints JSON. */
#include "algebra/eigen.h"
#include "cli/program.h"
#include "estimate/projection/projector.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>

enum { MOST_ROWS = 300, MOST_COLUMNS = 72, UNITS = 304, VALUES = 3 * MOST_ROWS * UNITS };

typedef struct {
    size_t rows, columns;
    double *source, *panel, *scratch, *gram;
    column_set set;
    orthonormal_space space;
    eigenproblem eigen;
    banded form;
    banded_space band_space;
    stream random;
    bool failed;
} bench;

/* The best of several timings, in seconds for one call. */
static double best_time(void (*work)(bench *), bench *state) {
    double best = INFINITY;
    for (int round = 0; round < 9; round++) {
        double start = clock_seconds(), calls = 0;
        do {
            for (int i = 0; i < 8; i++)
                work(state);
            calls += 8;
        } while (clock_seconds() - start < 0.01);
        best = fmin(best, (clock_seconds() - start) / calls);
    }
    return best;
}

static void own_product(bench *state) {
    for (size_t block = 0; block < UNITS / LANES; block++)
        projector_coefficients(&(sieve_tier){.columns = state->set}, 0, state->columns,
                               state->panel + block * 3 * state->rows * LANES, 3, NULL,
                               state->scratch);
}

/* It also forms the moments and their guard, which the other two products leave out. */
static void banded_product(bench *state) {
    for (size_t block = 0; block < UNITS / LANES; block++)
        banded_moments(&state->form, &state->band_space,
                       state->panel + block * 3 * state->rows * LANES, 3, NULL, state->source,
                       state->scratch, state->scratch + pair_count(3) * LANES);
}

static void prepare_bands(bench *state, arena *memory, size_t knots) {
    size_t periods[MOST_ROWS];
    basis source;
    for (size_t t = 0; t < MOST_ROWS; t++)
        periods[t] = t;
    banded_init(&state->form, memory, (sieve){.degree = 3, .knots = knots}, 3, MOST_ROWS);
    banded_space_init(&state->band_space, memory, MOST_COLUMNS, 3, MOST_ROWS);
    state->failed |= !basis_init(&source, memory, 3, MOST_ROWS) ||
                     !basis_set_series(&source, state->source, NULL, NULL);
    if (state->failed)
        return;
    basis_set_rows(&source, periods, MOST_ROWS);
    state->failed = !banded_build(&state->form, &source, &state->band_space, &state->space);
}

static void blas_product(bench *state) {
    int rows = (int)state->rows, columns = (int)state->columns;
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, columns, 3 * UNITS, rows, 1, state->source,
                rows, state->panel, rows, 0, state->scratch, columns);
}

static void product_in_cache(bench *state) {
    for (int i = 0; i < 16; i++)
        projector_coefficients(&(sieve_tier){.columns = state->set}, 0, state->columns,
                               state->panel, 3, NULL, state->scratch);
}

static void own_basis(bench *state) {
    memcpy(state->set.q, state->source, state->rows * state->set.stride * sizeof(double));
    state->set.rank = 0;
    orthonormal_extend(&state->space, &state->set, state->columns, 1e-10);
}

static void lapack_basis(bench *state) {
    int rows = (int)state->rows, columns = (int)state->columns, pivots[MOST_COLUMNS] = {0};
    double reflectors[MOST_COLUMNS];
    memcpy(state->space.copy, state->source, state->rows * state->columns * sizeof(double));
    LAPACKE_dgeqp3_work(LAPACK_COL_MAJOR, rows, columns, state->space.copy, rows, pivots,
                        reflectors, state->scratch, VALUES);
    LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, rows, columns, columns, state->space.copy, rows,
                        reflectors, state->scratch, VALUES);
}

static void prepare_eigen(bench *state, arena *memory, size_t size, size_t count) {
    int rows = (int)size;
    eigen_init(&state->eigen, memory, size, count);
    state->failed |= memory->failed;
    cblas_dsyrk(CblasColMajor, CblasUpper, CblasTrans, rows, rows, 1, state->source, rows, 0,
                state->gram, rows);
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j < i; j++)
            state->gram[j * size + i] = state->gram[i * size + j];
}

static void own_eigen(bench *state) {
    size_t size = state->rows;
    for (size_t i = 0; i < size; i++)
        memcpy(state->eigen.matrix + triangle_row(i), state->gram + i * size,
               smaller(padded(i + 1), size) * sizeof(double));
    state->failed |= !eigen_solve_noisy(&state->eigen, state->columns, false);
}

static void lapack_eigen(bench *state) {
    int size = (int)state->rows, found, support[2 * MOST_ROWS];
    double values[MOST_ROWS];
    memcpy(state->scratch, state->gram, state->rows * state->rows * sizeof(double));
    state->failed |= LAPACKE_dsyevr(LAPACK_COL_MAJOR, 'V', 'I', 'L', size, state->scratch, size, 0,
                                    0, size - (int)state->columns + 1, size, 0, &found, values,
                                    state->space.copy, size, support) != 0;
}

enum { BATCH = 512 };

static void own_normals(bench *state) {
    kernels_chosen()->normals(&state->random, state->scratch, BATCH, NULL);
}

static void scalar_normals(bench *state) {
    for (size_t j = 0; j < BATCH; j++)
        state->scratch[j] = stream_normal(&state->random);
}

static void own_sine(bench *state) {
    kernels_chosen()->map(OP_SIN, state->scratch, state->source, state->source, BATCH);
}

static void libm_sine(bench *state) {
    for (size_t j = 0; j < BATCH; j++)
        state->scratch[j] = sin(state->source[j]);
}

static void compare(text *out, bench *state, const char *name, void (*own)(bench *),
                    void (*peer)(bench *), size_t rows, size_t columns) {
    state->rows = state->set.rows = rows;
    state->columns = columns;
    state->set.stride = padded(columns + LANES) | LANES;
    double each = columns ? 1 : BATCH;
    text_print(out, columns ? "\"%s, %zu x %zu" : "\"%s", name, rows, columns);
    text_print(out, "\": [%g, %g],\n", best_time(own, state) / each, best_time(peer, state) / each);
}

int main(void) {
    arena memory = {0};
    text out = {0};
    problem why;
    bench state = {.source = ARENA_NEW(&memory, double, VALUES),
                   .panel = ARENA_NEW(&memory, double, VALUES),
                   .scratch = ARENA_NEW(&memory, double, VALUES),
                   .gram = ARENA_NEW(&memory, double, VALUES),
                   .set.q = ARENA_NEW(&memory, double, VALUES)};
    if (!program_start("kernels", &why) ||
        !(orthonormal_init(&state.space, &memory, MOST_ROWS, MOST_COLUMNS) || NO_MEMORY(&why)))
        return program_finish(false, &out, &why);
    stream_seed(&state.random, (hash){1, 2});
    kernels_chosen()->normals(&state.random, state.source, VALUES, NULL);
    kernels_chosen()->normals(&state.random, state.panel, VALUES, NULL);
    text_put(&out, "{\"pairs\": {\n");
    static const size_t shapes[][2] = {{20, 16}, {300, 22}, {300, 58}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        compare(&out, &state, "orthonormal basis (dgeqp3, dorgqr)", own_basis, lapack_basis,
                shapes[i][0], shapes[i][1]);
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        compare(&out, &state, "projection of 304 units (dgemm)", own_product, blas_product,
                shapes[i][0], shapes[i][1]);
    for (size_t knots = 4; knots <= 16; knots *= 4) {
        prepare_bands(&state, &memory, knots);
        if (!state.failed)
            compare(&out, &state, "banded projection of 304 units (dgemm)", banded_product,
                    blas_product, MOST_ROWS, state.form.columns);
    }
    static const size_t spectra[][2] = {{20, 3}, {100, 6}, {100, 16}, {300, 6}};
    for (size_t i = 0; i < COUNT_OF(spectra); i++) {
        prepare_eigen(&state, &memory, spectra[i][0], spectra[i][1]);
        if (!state.failed)
            compare(&out, &state, "leading eigenvectors (dsyevr)", own_eigen, lapack_eigen,
                    spectra[i][0], spectra[i][1]);
    }
    compare(&out, &state, "normal (scalar ziggurat)", own_normals, scalar_normals, 0, 0);
    compare(&out, &state, "sine (libm)", own_sine, libm_sine, 0, 0);
    out.length -= 2;
    state.set = (column_set){state.set.q, 96, 24, 0};
    state.columns = 24;
    text_print(&out, "},\n\"peak_flops\": %g}\n",
               16.0 * 2 * 96 * 24 * 24 / best_time(product_in_cache, &state));
    arena_free(&memory);
    return program_finish(!state.failed || FAILURE(&why, "a factoring failed"), &out, &why);
}
