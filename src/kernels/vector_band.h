/* Products with a band matrix; the plain twin is multiply on the matrix written out. */

/* The vectors of a row's groups are taken three at a time. With two to a cache line, each tile then
 * needs only what the second-level cache delivers during its arithmetic. */
enum { BAND_VECTORS = 3 };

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
INLINE void band_groups(const band *a, const product *job, size_t group, size_t groups) {
    const size_t vectors = groups * PARTS, tiles = (vectors + BAND_VECTORS - 1) / BAND_VECTORS;
    const double *ahead = job->next_b ? job->next_b : job->b;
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
                      tile + 1 == tiles, ahead + start * LANES);
        }
    }
}

static void multiply_band(const band *given, const product *whole) {
    const band a = *given;
    const product job = *whole;
    for (size_t group = 0; group < job.groups; group += BAND_VECTORS) {
        UNROLLED for (size_t known = 1; known <= BAND_VECTORS; known++) {
            if (known == smaller(BAND_VECTORS, job.groups - group))
                band_groups(&a, &job, group, known);
        }
    }
}
