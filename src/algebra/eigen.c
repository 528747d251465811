#include "algebra/eigen.h"

#include <lapacke.h>
#include <math.h>

/* Vectors found one by one err by rounding over their eigenvalues' gap, as a share of the trace. */
static const double least_gap = 1e-9;

/* In place of a zero that would be divided by. */
static const double tiny = 1e-150;

enum { LAPACK_DOUBLES = 20, LAPACK_INTEGERS = 12 };

void eigen_init(eigenproblem *job, arena *memory, size_t size, size_t most) {
    size_t stride = column_stride(most), room = padded(size);
    *job = (eigenproblem){
        .size = size,
        .matrix = ARENA_NEW(memory, double, triangle_size(size)),
        .values = ARENA_NEW(memory, double, room + SHIFTS_COUNTED),
        .vectors = {.q = ARENA_NEW(memory, double, room *stride), .rows = size, .stride = stride},
        .diagonal = ARENA_NEW(memory, double, room),
        .beside = ARENA_NEW(memory, double, room + 1),
        .squares = ARENA_NEW(memory, double, room + 1),
        .scales = ARENA_NEW(memory, double, room),
        .scratch = ARENA_NEW(memory, double, (LAPACK_DOUBLES + 2) * room),
        .lapack_vectors = ARENA_NEW(memory, double, size *most),
        .lapack_integers = ARENA_NEW(memory, int, LAPACK_INTEGERS *size)};
    orthonormal_init(&job->space, memory, size, most);
}

/* out = a x + b y. */
static void mix(double *out, double a, const double *x, double b, const double *y, size_t count) {
    const term terms[] = {{(lanes){a, a, a, a, a, a, a, a}, x},
                          {(lanes){b, b, b, b, b, b, b, b}, y}};
    kernels_chosen()->combine(out, blocks_for(count), terms, 0, COUNT_OF(terms));
}

/* Turns the entries before a row's diagonal into the vector of I - scale v v', which leaves only
 * the last of them. */
static void make_reflector(eigenproblem *job, size_t k, double *row) {
    job->diagonal[k] = row[k];
    for (size_t j = k; j < padded(k + 1); j++)
        row[j] = 0;
    double length = sqrt(kernels_chosen()->dot(row, row, blocks_for(k))), last = k ? row[k - 1] : 0;
    job->beside[k] = -copysign(length, last);
    job->scales[k] = length > tiny ? 1 / (length * (length + fabs(last))) : 0;
    if (k)
        row[k - 1] = last - job->beside[k];
}

/* From the last row up. Each pass applies one reflection and multiplies by the next. */
static void tridiagonalise(eigenproblem *job) {
    const kernels *run = kernels_chosen();
    size_t room = padded(job->size);
    double *v = job->scratch, *w = v + room, *image = w + room;
    memset(v, 0, 2 * room * sizeof *v);
    for (size_t k = job->size; k-- > 0;) {
        double *row = job->matrix + triangle_row(k), own_v = v[k], own_w = w[k];
        for (size_t j = 0; j <= k; j++)
            row[j] -= own_v * w[j] + own_w * v[j];
        make_reflector(job, k, row);
        v[k] = w[k] = 0;

        /* The kernel takes rows in pairs, and may pass over this one, but leaves it as it is. */
        run->reflect(&(reflection){job->matrix, image, v, w, row, k});
        memcpy(v, row, padded(k) * sizeof *v);
        for (size_t j = k; j < padded(k); j++)
            image[j] = 0;
        double scale = job->scales[k];
        mix(w, scale, image, -scale * run->dot(image, v, blocks_for(k)) * scale / 2, v, k);
    }
}

/* Halves the brackets of up to SHIFTS_COUNTED eigenvalues, or cuts fewer into more parts. */
static void bisect(eigenproblem *job, size_t first, size_t count, double trace) {
    size_t cuts = SHIFTS_COUNTED / count;
    double *low = job->values + first, shifts[SHIFTS_COUNTED] = {0}, below[SHIFTS_COUNTED];
    for (size_t r = 0; r < count; r++)
        low[r] = -0.01 * trace;
    for (double width = 1.02 * trace; width > 0x1p-54 * trace;) {
        width /= (double)(cuts + 1);
        for (size_t k = 0; k < count * cuts; k++)
            shifts[k] = low[k / cuts] + (double)(k % cuts + 1) * width;
        kernels_chosen()->count_below(job->diagonal, job->squares, job->size, shifts, below);
        for (size_t k = 0; k < count * cuts; k++) {
            size_t which = k / cuts;
            if (below[k] < (double)(job->size - first - which))
                low[which] = shifts[k];
        }
    }
}

static inline double nonzero(double pivot) {
    return pivot + copysign(tiny, pivot);
}

/* Factors T - lambda from both ends, and solves outward from the row where the two meet best. */
static void find_vectors(eigenproblem *job, size_t first, size_t count) {
    size_t size = job->size, stride = job->vectors.stride;
    const double *beside = job->beside, *values = job->values + first;
    lanes *down = (lanes *)job->scratch, *up = down + size + 1;
    memset(down[0], 0, sizeof(lanes));
    memset(up[size], 0, sizeof(lanes));
    for (size_t i = 0, j = size - 1; i < size; i++, j--)
        for (size_t r = 0; r < LANES; r++) {
            down[i + 1][r] =
                beside[i + 1] / nonzero(job->diagonal[i] - values[r] - beside[i] * down[i][r]);
            up[j][r] =
                beside[j] / nonzero(job->diagonal[j] - values[r] - beside[j + 1] * up[j + 1][r]);
        }
    for (size_t r = 0; r < count; r++) {
        double *out = job->vectors.q + first + r, least = INFINITY;
        size_t twist = 0;
        for (size_t i = 0; i < size; i++) {
            double miss = fabs(job->diagonal[i] - values[r] - beside[i] * down[i][r] -
                               beside[i + 1] * up[i + 1][r]);
            twist = miss < least ? i : twist;
            least = miss < least ? miss : least;
        }
        double entry = out[twist * stride] = 1;
        for (size_t i = twist; i > 0; i--)
            out[(i - 1) * stride] = entry = fabs(entry) > tiny ? -down[i][r] * entry : 0;
        entry = 1;
        for (size_t i = twist + 1; i < size; i++)
            out[i * stride] = entry = fabs(entry) > tiny ? -up[i][r] * entry : 0;
    }
}

static bool solve_apart(eigenproblem *job, size_t count) {
    double trace = 0;
    for (size_t i = 0; i < job->size; i++) {
        trace += job->diagonal[i];
        job->squares[i] = i ? job->beside[i] * job->beside[i] + tiny * tiny : 0;
    }
    if (!(trace > tiny && trace < 1 / tiny))
        return false;
    for (size_t first = 0; first < count; first += SHIFTS_COUNTED)
        bisect(job, first, smaller(SHIFTS_COUNTED, count - first), trace);
    for (size_t r = 0; r < count; r++)
        if (job->values[r] - (r + 1 < count ? job->values[r + 1] : 0) < least_gap * trace)
            return false;
    for (size_t first = 0; first < count; first += LANES)
        find_vectors(job, first, smaller(LANES, count - first));
    job->vectors.rank = 0;
    return orthonormal_extend(&job->space, &job->vectors, count, 0.1);
}

static bool solve_by_lapack(eigenproblem *job, size_t count) {
    lapack_int size = (lapack_int)job->size, found = 0;
    double *ascending = job->scratch, *work = ascending + size;
    lapack_int *support = job->lapack_integers, *integers = support + 2 * job->size;
    if (LAPACKE_dstevr_work(LAPACK_COL_MAJOR, 'V', 'I', size, job->diagonal, job->beside + 1, 0, 0,
                            size - (lapack_int)count + 1, size, 0, &found, ascending,
                            job->lapack_vectors, size, support, work, LAPACK_DOUBLES * size,
                            integers, (LAPACK_INTEGERS - 2) * size) ||
        (size_t)found != count)
        return false;
    for (size_t r = 0; r < count; r++) {
        job->values[r] = ascending[count - 1 - r];
        for (size_t i = 0; i < job->size; i++)
            job->vectors.q[i * job->vectors.stride + r] =
                job->lapack_vectors[(count - 1 - r) * job->size + i];
    }
    job->vectors.rank = count;
    return true;
}

static void undo_reflections(eigenproblem *job, size_t count) {
    const kernels *run = kernels_chosen();
    size_t groups = blocks_for(count), stride = job->vectors.stride;
    double *shares = job->scratch;
    for (size_t k = 1; k < job->size; k++) {
        const double *v = job->matrix + triangle_row(k);
        run->multiply(&(product){.rows = 1,
                                 .depth = k,
                                 .groups = groups,
                                 .a = v,
                                 .a_row = 1,
                                 .a_depth = 1,
                                 .b = job->vectors.q,
                                 .b_depth = stride,
                                 .b_group = LANES,
                                 .c = shares,
                                 .c_group = LANES});
        for (size_t r = 0; r < groups * LANES; r++)
            shares[r] *= r < count ? job->scales[k] : 0;
        run->multiply(&(product){.rows = k,
                                 .depth = 1,
                                 .groups = groups,
                                 .a = v,
                                 .a_row = 1,
                                 .b = shares,
                                 .b_group = LANES,
                                 .c = job->vectors.q,
                                 .c_row = stride,
                                 .c_group = LANES,
                                 .subtract = true});
    }
}

bool eigen_solve(eigenproblem *job, size_t count) {
    column_set *vectors = &job->vectors;
    vectors->rank = 0;
    memset(vectors->q, 0, job->size * vectors->stride * sizeof(double));
    if (!count)
        return true;
    tridiagonalise(job);
    if (!solve_apart(job, count) && !solve_by_lapack(job, count))
        return false;
    for (size_t i = 0; i < job->size; i++)
        memset(vectors->q + i * vectors->stride + count, 0,
               (padded(count) - count) * sizeof(double));
    undo_reflections(job, count);
    return true;
}
