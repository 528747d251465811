/* Products with a band matrix; the plain twin is multiply on the matrix written out. */

/* The vectors of a row's groups are taken three at a time. With two to a cache line, each tile then
 * needs only what the second-level cache delivers during its arithmetic. */
enum { BAND_VECTORS = 3, EXPANDED = PARTS > 2 ? 2 : PARTS };

typedef struct {
    const double *b[BAND_VECTORS];
    double *c[BAND_VECTORS];
} band_columns;

/* One piece. Its last sum is a plain total less the others, because many processors can add while
 * they multiply. */
INLINE void band_tile(const band_row *now, const band_row *end, const product *job,
                      const band_columns *columns, size_t count, size_t piece, bool fetches,
                      const double *ahead) {
    vec sum[BAND_VECTORS][BAND_WIDTH] = {{{0}}};
    for (; now < end; now++, ahead += LANES) {
        size_t at = now->place * job->b_depth;
        if (fetches)
            __builtin_prefetch(ahead, 0, 2);
        UNROLLED for (size_t v = 0; v < count; v++) {
            vec right = load(columns->b[v] + at);
            UNROLLED for (size_t k = 0; k + 1 < BAND_WIDTH; k++) {
                sum[v][k] = fused(splat(now->values[k]), right, sum[v][k]);
            }
            sum[v][BAND_WIDTH - 1] += right;
        }
    }
    UNROLLED for (size_t v = 0; v < count; v++) {
        double *out = columns->c[v] + piece * job->c_row;
        UNROLLED for (size_t k = 0; k + 1 < BAND_WIDTH; k++, out += job->c_row) {
            store(out, piece ? load(out) + sum[v][k] : sum[v][k]);
            sum[v][BAND_WIDTH - 1] -= sum[v][k];
        }
        store(out, sum[v][BAND_WIDTH - 1]);
    }
}

/* Piece by piece, so that a line which two tiles share is still in the first-level cache. */
INLINE void band_groups(const band *a, const product *job, size_t group, size_t groups,
                        bool fetches) {
    const size_t vectors = groups * PARTS, tiles = (vectors + BAND_VECTORS - 1) / BAND_VECTORS;
    const double *ahead = fetches ? job->next_b : job->b;
    band_columns columns[PARTS];
    UNROLLED for (size_t v = 0; v < vectors; v++) {
        const double *b = job->b + (group + v / PARTS) * job->b_group;
        __asm__("" : "+r"(b));
        columns[v / BAND_VECTORS].b[v % BAND_VECTORS] = b + v % PARTS * WIDTH;
        columns[v / BAND_VECTORS].c[v % BAND_VECTORS] =
            job->c + (group + v / PARTS) * job->c_group + v % PARTS * WIDTH;
    }
    for (size_t piece = 0, start = 0; piece < a->pieces; start = a->ends[piece++]) {
        UNROLLED for (size_t tile = 0; tile < tiles; tile++) {
            band_tile(a->rows + start, a->rows + a->ends[piece], job, &columns[tile],
                      smaller(BAND_VECTORS, vectors - tile * BAND_VECTORS), piece,
                      fetches && tile + 1 == tiles, ahead + start * LANES);
        }
    }
}

static void multiply_band(const band *given, const product *whole) {
    const band a = *given;
    const product job = *whole;
    for (size_t group = 0; group < job.groups; group += BAND_VECTORS) {
        if (job.groups - group == 1)
            band_groups(&a, &job, group, 1, false);
        else if (job.groups - group == 2)
            band_groups(&a, &job, group, 2, false);
        else if (job.next_b)
            band_groups(&a, &job, group, BAND_VECTORS, true);
        else
            band_groups(&a, &job, group, BAND_VECTORS, false);
    }
}

/* `count` vectors of each row of C, from one piece's four rows of B. */
INLINE void expand_tile(const band_row *now, const band_row *end, const double *b, size_t b_depth,
                        double *c, size_t c_row, size_t count, bool adds, bool is_cut) {
    vec last[BAND_VECTORS], gaps[BAND_VECTORS][BAND_WIDTH - 1];
    UNROLLED for (size_t v = 0; v < count; v++) {
        last[v] = is_cut ? splat(0) : load(b + (BAND_WIDTH - 1) * b_depth + v * WIDTH);
        UNROLLED for (size_t k = 0; k + 1 < BAND_WIDTH; k++) {
            gaps[v][k] = load(b + k * b_depth + v * WIDTH) - last[v];
        }
    }
    for (; now < end; now++) {
        const band_row row = *now;
        double *out = c + row.place * c_row;
        UNROLLED for (size_t v = 0; v < count; v++) {
            vec sum = adds ? last[v] + load(out + v * WIDTH) : last[v];
            UNROLLED for (size_t k = 0; k + 1 < BAND_WIDTH; k++) {
                sum = fused(splat(row.values[k]), gaps[v][k], sum);
            }
            store(out + v * WIDTH, sum);
        }
    }
}

static void expand_band(const band *a, const product *job, bool adds, bool is_cut) {
    for (size_t piece = 0, start = 0; piece < a->pieces; start = a->ends[piece++]) {
        const band_row *first = a->rows + start, *end = a->rows + a->ends[piece];
        bool cut = is_cut && piece + 1 == a->pieces;
        for (size_t at = 0; at < job->groups * LANES; at += (size_t)EXPANDED * WIDTH) {
            const double *b = job->b + piece * job->b_depth + at;
            if (adds)
                expand_tile(first, end, b, job->b_depth, job->c + at, job->c_row, EXPANDED, true,
                            cut);
            else
                expand_tile(first, end, b, job->b_depth, job->c + at, job->c_row, EXPANDED, false,
                            cut);
        }
    }
}

INLINE void stretch_few(double *out, const double *whole, const double *values,
                        const double *weights, size_t first, size_t count, size_t rows) {
    vec sums[BAND_VECTORS][PARTS] = {{{0}}};
    for (size_t row = 0; row < rows; row++) {
        UNROLLED for (size_t k = 0; k < count * PARTS; k++) {
            vec scaled =
                load(values + ((first + k / PARTS) * rows + row) * LANES + k % PARTS * WIDTH) *
                weights[row];
            sums[k / PARTS][k % PARTS] = fused(scaled, scaled, sums[k / PARTS][k % PARTS]);
        }
    }
    UNROLLED for (size_t k = 0; k < count * PARTS; k++) {
        size_t v = first + k / PARTS, at = v * (v + 3) / 2 * LANES + k % PARTS * WIDTH;
        vec own = load(whole + at);
        store(out + at, own + square_root(own) * square_root(sums[k / PARTS][k % PARTS]));
    }
}

static void stretch_lengths(double *out, const double *whole, const double *values,
                            const double *weights, size_t variables, size_t rows) {
    size_t v = 0;
    for (; v + BAND_VECTORS <= variables; v += BAND_VECTORS)
        stretch_few(out, whole, values, weights, v, BAND_VECTORS, rows);
    for (; v < variables; v++)
        stretch_few(out, whole, values, weights, v, 1, rows);
}
