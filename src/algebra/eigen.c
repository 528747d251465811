#include "algebra/eigen.h"

#include "algebra/tridiagonal.h"

#include <lapacke.h>
#include <math.h>

/* Vectors found one by one err by rounding over their eigenvalues' gap, as a share of the trace. */
static const double least_gap = 1e-9;

/* Of the largest eigenvalue: how far a vector of Lanczos's may be from solving its equation. */
static const double greatest_miss = 5e-14;

static const double least_trace = 1e-150;

enum { LAPACK_DOUBLES = 20, LAPACK_INTEGERS = 12 };

/* Measured: for more eigenvalues than this, reducing the whole matrix is faster. */
static size_t most_for_lanczos(size_t size) {
    return size / 32;
}

static size_t most_steps(size_t size) {
    return most_for_lanczos(size) ? smaller(size - 1, size / 2 + 32) : 0;
}

/* Returns the length that it had. */
static double scale_to_unit(double *row, size_t room) {
    double length = sqrt(kernels_chosen()->dot(row, row, room / LANES));
    double scale = length > 0 ? 1 / length : 0;
    for (size_t i = 0; i < room; i++)
        row[i] *= scale;
    return length;
}

reflections eigen_make_reflections(arena *memory, size_t size) {
    return (reflections){ARENA_NEW(memory, double, triangle_size(size)),
                         ARENA_NEW(memory, double, size),
                         {ARENA_NEW(memory, double, size), ARENA_NEW(memory, double, size), size}};
}

void eigen_init(eigenproblem *job, arena *memory, size_t size, size_t most) {
    size_t stride = column_stride(most), room = padded(size);
    *job = (eigenproblem){
        .size = size,
        .own = eigen_make_reflections(memory, size),
        .values = ARENA_NEW(memory, double, room),
        .vectors = {.q = ARENA_NEW(memory, double, room *stride), .rows = size, .stride = stride},
        .diagonal = ARENA_NEW(memory, double, room),
        .beside = ARENA_NEW(memory, double, room + 1),
        .scratch = ARENA_NEW(memory, double, (LAPACK_DOUBLES + 2) * room),
        .scatter = ARENA_NEW(memory, double, size),
        .krylov = ARENA_NEW(memory, double, (most_steps(size) + 1) * room),
        .small_vectors = ARENA_NEW(memory, double, size *padded(most)),
        .lapack_integers = ARENA_NEW(memory, int, LAPACK_INTEGERS *size)};
    job->matrix = job->own.matrix;
    orthonormal_init(&job->space, memory, size, most);
    stream source;
    stream_seed(&source, hash_text((hash){0, 0}, "Lanczos"));
    for (size_t i = 0; !memory->failed && i < size; i++)
        job->scatter[i] = (stream_uniform(&source) < 0.5 ? -1 : 1) * (1 + stream_uniform(&source));
}

/* The first `size` rows' eigenvalues, and their vectors at any length. False if they are too close
 * for that. */
static bool solve_apart(eigenproblem *job, size_t size, size_t count, double *vectors,
                        size_t stride) {
    const tridiagonal matrix = {job->diagonal, job->beside, size};
    double trace = 0;
    for (size_t i = 0; i < size; i++)
        trace += job->diagonal[i];
    if (!(trace > least_trace && trace < 1 / least_trace))
        return false;
    tridiagonal_values(&matrix, trace, count, job->values);
    for (size_t r = 0; r < count; r++)
        if (job->values[r] - (r + 1 < count ? job->values[r + 1] : 0) < least_gap * trace)
            return false;
    for (size_t r = count; r < padded(count); r++)
        job->values[r] = job->values[0];
    for (size_t first = 0; first < count; first += LANES)
        kernels_chosen()->twist(&matrix, job->values + first, job->scratch, vectors + first,
                                stride);
    return true;
}

/* out -= the sum of `count` rows of `room` values, each times its share. */
static void subtract_rows(double *out, const double *rows, const double *shares, size_t count,
                          size_t room) {
    kernels_chosen()->multiply(&(product){.rows = 1,
                                          .depth = count,
                                          .groups = room / LANES,
                                          .a = shares,
                                          .a_depth = 1,
                                          .b = rows,
                                          .b_depth = room,
                                          .b_group = LANES,
                                          .c = out,
                                          .c_group = LANES,
                                          .subtract = true});
}

/* Adds the matrix times row k of the basis, at right angles to all its rows. In exact arithmetic
 * the last two would do. */
static void extend_krylov(eigenproblem *job, size_t k) {
    const kernels *run = kernels_chosen();
    size_t room = padded(job->size), recent = k ? 2 : 1;
    double *last = job->krylov + k * room, *next = last + room, *shares = job->scratch;
    run->multiply_symmetric(job->matrix, job->size, last, next);
    shares[0] = job->beside[k];
    shares[recent - 1] = job->diagonal[k] = run->dot(last, next, room / LANES);
    subtract_rows(next, next - recent * room, shares, recent, room);
    for (size_t j = 0; j <= k; j++)
        shares[j] = run->dot(job->krylov + j * room, next, room / LANES);
    subtract_rows(next, job->krylov, shares, k + 1, room);
    job->beside[k + 1] = scale_to_unit(next, room);
}

/* How far the matrix takes the worst of the vectors out of the first `steps` rows' span. */
static double worst_miss(const eigenproblem *job, size_t steps, size_t count) {
    const double *last = job->small_vectors + (steps - 1) * padded(count);
    double worst = 0;
    for (size_t r = 0; r < count; r++)
        worst = fmax(worst, fabs(last[r]));
    return worst * job->beside[steps];
}

/* Any vector will do that has a part in each eigenvector. Those of a nearby matrix save a fifth of
 * the steps. */
static void start_krylov(eigenproblem *job, bool follows) {
    const column_set *last = &job->vectors;
    bool is_warm = follows && last->rank;
    for (size_t i = 0; i < job->size; i++) {
        double sum = is_warm ? 0 : job->scatter[i];
        for (size_t r = 0; is_warm && r < last->rank; r++)
            sum += last->q[i * last->stride + r];
        job->krylov[i] = sum;
    }
    scale_to_unit(job->krylov, padded(job->size));
    job->beside[0] = 0;
}

/* It gives up where the basis closes on itself, as that of a matrix of low rank does. */
static bool solve_by_lanczos(eigenproblem *job, size_t count, bool follows) {
    size_t steps = 0, most = most_steps(job->size), wanted = 2 * count + 6;
    double trace = 0, excess = INFINITY;
    start_krylov(job, follows);
    job->vectors.rank = 0;
    while (excess > 1) {
        if (steps == most)
            return false;
        for (; steps < smaller(wanted, most); steps++) {
            extend_krylov(job, steps);
            trace += job->diagonal[steps];
            if (!(job->beside[steps + 1] > least_gap * trace))
                return false;
        }
        if (!solve_apart(job, steps, count, job->small_vectors, padded(count)))
            return false;
        excess = worst_miss(job, steps, count) / (greatest_miss * job->values[0]);

        /* A step seldom gains less than a factor of e. */
        wanted += (size_t)fmin(2 + log(fmax(excess, 1)), 2 + (double)steps / 2);
    }
    kernels_chosen()->multiply(&(product){.rows = job->size,
                                          .depth = steps,
                                          .groups = blocks_for(count),
                                          .a = job->krylov,
                                          .a_row = 1,
                                          .a_depth = padded(job->size),
                                          .b = job->small_vectors,
                                          .b_depth = padded(count),
                                          .b_group = LANES,
                                          .c = job->vectors.q,
                                          .c_row = job->vectors.stride,
                                          .c_group = LANES});
    return orthonormal_extend(&job->space, &job->vectors, count, 0.1);
}

static bool solve_by_lapack(eigenproblem *job, size_t count) {
    lapack_int size = (lapack_int)job->size, found = 0;
    double *ascending = job->scratch, *work = ascending + size;
    lapack_int *support = job->lapack_integers, *integers = support + 2 * job->size;
    if (LAPACKE_dstevr_work(LAPACK_COL_MAJOR, 'V', 'I', size, job->diagonal, job->beside + 1, 0, 0,
                            size - (lapack_int)count + 1, size, 0, &found, ascending,
                            job->small_vectors, size, support, work, LAPACK_DOUBLES * size,
                            integers, (LAPACK_INTEGERS - 2) * size) ||
        (size_t)found != count)
        return false;
    for (size_t r = 0; r < count; r++) {
        job->values[r] = ascending[count - 1 - r];
        for (size_t i = 0; i < job->size; i++)
            job->vectors.q[i * job->vectors.stride + r] =
                job->small_vectors[(count - 1 - r) * job->size + i];
    }
    job->vectors.rank = count;
    return true;
}

static void clear_vectors(eigenproblem *job) {
    job->vectors.rank = 0;
    memset(job->vectors.q, 0, padded(job->size) * job->vectors.stride * sizeof(double));
}

/* Beyond the vectors that were asked for, a block has copies of the first. */
static void clear_spare_columns(eigenproblem *job) {
    column_set *vectors = &job->vectors;
    for (size_t r = vectors->rank; r < padded(vectors->rank); r++)
        for (size_t i = 0; i < job->size; i++)
            vectors->q[i * vectors->stride + r] = 0;
}

bool eigen_solve_reduced(eigenproblem *job, const reflections *steps, size_t count) {
    column_set *vectors = &job->vectors;
    clear_vectors(job);
    if (!count)
        return true;
    memcpy(job->diagonal, steps->reduced.diagonal, job->size * sizeof(double));
    memcpy(job->beside, steps->reduced.beside, job->size * sizeof(double));
    if (!(solve_apart(job, job->size, count, vectors->q, vectors->stride) &&
          orthonormal_extend(&job->space, vectors, count, 0.1)) &&
        !solve_by_lapack(job, count))
        return false;
    for (size_t first = 0; first < count; first += LANES)
        kernels_chosen()->restore(steps, vectors->q + first, vectors->stride);
    clear_spare_columns(job);
    return true;
}

bool eigen_solve(eigenproblem *job, size_t count) {
    if (count)
        kernels_chosen()->reduce(&job->own, job->scratch);
    return eigen_solve_reduced(job, &job->own, count);
}

bool eigen_solve_noisy(eigenproblem *job, size_t count, bool follows) {
    if (!count || count > most_for_lanczos(job->size) || !solve_by_lanczos(job, count, follows))
        return eigen_solve(job, count);
    clear_spare_columns(job);
    return true;
}
