/* The inner loops of a symmetric eigenproblem. */

/* In place of a zero that would be divided by. */
#define TINY 1e-150

enum { MIRRORED_ROWS = PARTS > 1 ? 2 : 4 };

/* Of a symmetric matrix's first `size` rows and columns: matrix -= v w' + w v' if there is a v, and
 * then image = matrix x. The vectors are zero from `size` to a whole block. */
typedef struct {
    double *matrix, *image;
    const double *v, *w, *x;
    size_t size;
} symmetric_pass;

/* One vector of some rows, whose products with x it adds to `sums`. Below the diagonal's block they
 * also stand for their mirror images. */
INLINE void pass_part(const symmetric_pass *job, bool updates, double *rows, size_t length,
                      vec (*own)[3], size_t at, bool mirrored, vec (*sums)[PARTS], size_t part) {
    vec x = load(job->x + at), mirror = mirrored ? load(job->image + at) : splat(0);
    vec v = updates ? load(job->v + at) : x, w = updates ? load(job->w + at) : x;
    UNROLLED for (size_t r = 0; r < MIRRORED_ROWS; r++) {
        vec entry = load(rows + r * length + at);
        if (updates) {
            entry = fused(-own[r][2], v, fused(-own[r][1], w, entry));
            store(rows + r * length + at, entry);
        }
        sums[r][part] = fused(entry, x, sums[r][part]);
        mirror = fused(entry, own[r][0], mirror);
    }
    if (mirrored)
        store(job->image + at, mirror);
}

INLINE void pass_symmetric(const symmetric_pass *job, bool updates) {
    for (size_t i = 0; i < job->size; i += MIRRORED_ROWS) {
        size_t diagonal = i / LANES * LANES, length = diagonal + LANES;
        double *rows = job->matrix + triangle_row(i);
        vec own[MIRRORED_ROWS][3], sums[MIRRORED_ROWS][PARTS];
        UNROLLED for (size_t r = 0; r < MIRRORED_ROWS; r++) {
            own[r][0] = splat(job->x[i + r]);
            own[r][1] = splat(updates ? job->v[i + r] : 0);
            own[r][2] = splat(updates ? job->w[i + r] : 0);
            UNROLLED for (size_t p = 0; p < PARTS; p++) {
                sums[r][p] = splat(0);
            }
        }
        for (size_t j = 0; j < diagonal; j += LANES) {
            UNROLLED for (size_t p = 0; p < PARTS; p++) {
                pass_part(job, updates, rows, length, own, j + p * WIDTH, true, sums, p);
            }
        }
        UNROLLED for (size_t p = 0; p < PARTS; p++) {
            pass_part(job, updates, rows, length, own, diagonal + p * WIDTH, false, sums, p);
        }
        UNROLLED for (size_t r = 0; r < MIRRORED_ROWS; r++) {
            job->image[i + r] = row_total(sums[r]);
        }
    }
    for (size_t j = job->size; j < padded(job->size); j++)
        job->image[j] = 0;
}

static void multiply_symmetric(const double *matrix, size_t size, const double *x, double *out) {
    pass_symmetric(&(symmetric_pass){(double *)matrix, out, .x = x, .size = size}, false);
}

/* Turns the entries before a row's diagonal into the vector of a reflection that leaves only the
 * last of them. */
INLINE void make_reflector(const reflections *job, size_t k, double *row) {
    job->reduced.diagonal[k] = row[k];
    for (size_t j = k; j < padded(k + 1); j++)
        row[j] = 0;
    double length = sqrt(dot(row, row, blocks_for(k))), last = k ? row[k - 1] : 0;
    double beside = job->reduced.beside[k] = -copysign(length, last);
    job->scales[k] = length > TINY ? 1 / (length * (length + fabs(last))) : 0;
    if (k)
        row[k - 1] = last - beside;
}

/* From the last row up. Each pass applies one reflection and multiplies by the next. It may run
 * over the rows that are done, but leaves them as they are. */
static void reduce(const reflections *job, double *scratch) {
    size_t room = padded(job->reduced.size);
    double *v = scratch, *w = v + room, *image = w + room;
    memset(v, 0, 2 * room * sizeof *v);
    for (size_t k = job->reduced.size; k-- > 0;) {
        double *row = job->matrix + triangle_row(k);
        vec own_v = splat(-v[k]), own_w = splat(-w[k]);
        for (size_t j = 0; j < padded(k + 1); j += WIDTH)
            store(row + j, fused(own_w, load(v + j), fused(own_v, load(w + j), load(row + j))));
        make_reflector(job, k, row);
        v[k] = w[k] = 0;
        pass_symmetric(&(symmetric_pass){job->matrix, image, v, w, row, k}, true);
        double scale = job->scales[k];
        vec along = splat(-scale * dot(image, row, blocks_for(k)) * scale / 2);
        for (size_t j = 0; j < padded(k); j += WIDTH) {
            store(w + j, fused(along, load(row + j), scale * load(image + j)));
            store(v + j, load(row + j));
        }
    }
}

/* Each pass applies one reflection and multiplies by the next, in enough sums to hide their
 * latency. A reflection's vector ends in zeros, and the vectors have rows to a whole block. */
static void restore(const reflections *job, double *vectors, size_t stride) {
    enum { SUMS = 4, AT_ONCE = PARTS > 2 ? 2 : PARTS };
    for (size_t lane = 0; lane < LANES; lane += (size_t)AT_ONCE * WIDTH) {
        vec shares[AT_ONCE] = {{0}};
        for (size_t k = 0; k < job->reduced.size; k++) {
            size_t next = smaller(k + 1, job->reduced.size - 1);
            const double *v = job->matrix + triangle_row(k), *x = job->matrix + triangle_row(next);
            vec sums[SUMS][AT_ONCE] = {{{0}}};
            for (size_t i = 0; i < next; i += SUMS) {
                UNROLLED for (size_t j = 0; j < (size_t)SUMS * AT_ONCE; j++) {
                    size_t r = j / AT_ONCE, p = j % AT_ONCE;
                    double *at = vectors + (i + r) * stride + lane + p * WIDTH;
                    vec entry = fused(splat(v[i + r]), shares[p], load(at));
                    store(at, entry);
                    sums[r][p] = fused(splat(x[i + r]), entry, sums[r][p]);
                }
            }
            UNROLLED for (size_t p = 0; p < AT_ONCE; p++) {
                shares[p] =
                    -job->scales[next] * ((sums[0][p] + sums[1][p]) + (sums[2][p] + sums[3][p]));
            }
        }
    }
}

/* The determinant of matrix - shift is the product of the pivots, so the sums follow from their
 * derivatives. `first` and `second` are those over the pivot itself. */
INLINE void probe_few(const tridiagonal *matrix, probes *at, size_t from, size_t vectors) {
    vec inverse[3] = {{0}}, first[3] = {{0}}, second[3] = {{0}};
    vec sums[3] = {{0}}, squares[3] = {{0}};
    words below[3] = {{0}};
    for (size_t i = 0; i < matrix->size; i++) {
        vec square = splat(matrix->beside[i] * matrix->beside[i] + TINY * TINY);
        UNROLLED for (size_t k = 0; k < vectors; k++) {
            vec taken = square * inverse[k];
            vec pivot = (matrix->diagonal[i] - load(at->shifts + from + k * WIDTH)) - taken;
            inverse[k] = 1 / pivot;
            below[k] += (words)pivot >> 63;
            second[k] = taken * fused(-2 * first[k], first[k], second[k]) * inverse[k];
            first[k] = fused(taken, first[k], splat(-1)) * inverse[k];
            sums[k] += first[k];
            squares[k] += fused(first[k], first[k], -second[k]);
        }
    }
    UNROLLED for (size_t k = 0; k < vectors; k++) {
        store(at->below + from + k * WIDTH, (vec)(below[k] | (words)splat(0x1p52)) - 0x1p52);
        store(at->sums + from + k * WIDTH, sums[k]);
        store(at->squares + from + k * WIDTH, squares[k]);
    }
}

static void probe(const tridiagonal *matrix, probes *at, size_t count) {
    for (size_t from = 0; from < count; from += 3 * (size_t)WIDTH)
        if (count - from <= WIDTH)
            probe_few(matrix, at, from, 1);
        else if (count - from <= 2 * (size_t)WIDTH)
            probe_few(matrix, at, from, 2);
        else
            probe_few(matrix, at, from, 3);
}

INLINE vec nonzero(vec pivot) {
    return pivot + (vec)(((words)pivot & SIGN_BIT) | (words)splat(TINY));
}

/* The next entry outward from the twist, which is 1 at the twist and 0 before it. */
INLINE vec outward(vec entry, vec ratio, words is_twist) {
    vec kept = (vec)((words)(magnitude(entry) > TINY) & (words)(-ratio * entry));
    return pick(is_twist, splat(1), kept);
}

/* Factors the matrix less each value from both ends, and solves outward from the row where the two
 * meet best. Row i of `down` is the ratio of entry i - 1 to entry i, negated, and of `up` its
 * inverse. */
static void twist(const tridiagonal *matrix, const double *values, double *scratch, double *out,
                  size_t stride) {
    const size_t size = matrix->size;
    const double *diagonal = matrix->diagonal, *beside = matrix->beside;
    double *down = scratch, *up = down + (size + 1) * LANES;
    for (size_t lane = 0; lane < LANES; lane += WIDTH, out += WIDTH) {
        vec value = load(values + lane), above = splat(0), under = splat(0);
        store(down, above);
        store(up + size * LANES, under);
        for (size_t i = 0, j = size - 1; i < size; i++, j--) {
            above = beside[i + 1] / nonzero(diagonal[i] - value - beside[i] * above);
            under = beside[j] / nonzero(diagonal[j] - value - beside[j + 1] * under);
            store(down + (i + 1) * LANES, above);
            store(up + j * LANES, under);
        }
        vec least = splat(INFINITY), best = splat(0);
        for (size_t i = 0; i < size; i++) {
            vec miss = magnitude(diagonal[i] - value - beside[i] * load(down + i * LANES) -
                                 beside[i + 1] * load(up + (i + 1) * LANES));
            best = pick((words)(miss < least), splat((double)(int)i), best);
            least = pick((words)(miss < least), miss, least);
        }
        above = under = splat(0);
        for (size_t i = 0; i < size; i++) {
            under = outward(under, load(up + i * LANES), (words)(best == (double)(int)i));
            store(out + i * stride, under);
        }
        for (size_t i = size; i-- > 0;) {
            above = outward(above, load(down + (i + 1) * LANES), (words)(best == (double)(int)i));
            store(out + i * stride,
                  pick((words)(best > (double)(int)i), above, load(out + i * stride)));
        }
    }
}
