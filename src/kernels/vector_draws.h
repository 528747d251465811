/* Random draws and the filters that make them dependent. */

static void uniforms(stream *source, double *out, size_t count) {
    fill_words(source, out, count, NULL, out);
    for (size_t j = 0; j < count; j += WIDTH)
        store(out + j, (vec)(load_words(out + j) >> 12 | BITS_OF_ONE) - (1 - 0x1p-53));
}

static __attribute__((noinline)) void settle(stream *source, const double *drawn, double *out,
                                             unsigned pending) {
    for (; pending; pending &= pending - 1)
        out[__builtin_ctz(pending)] =
            ziggurat_normal(source, word_at(drawn + __builtin_ctz(pending)));
}

/* Sixteen values or the last eight, with one test for all of them. */
INLINE void finish_normals(stream *source, const double *drawn, double *out, size_t count) {
    words margins[STREAM_LANES / WIDTH], all = ~(words){0};
    UNROLLED for (size_t k = 0; k < count / WIDTH; k++) {
        all &= margins[k] = quick_normals(drawn + k * WIDTH, out + k * WIDTH);
    }
    if (__builtin_expect(sign_bits(all) == (1U << WIDTH) - 1, 1))
        return;
    unsigned pending = 0;
    UNROLLED for (size_t k = 0; k < count / WIDTH; k++) {
        pending |= sign_bits(~margins[k]) << k * WIDTH;
    }
    settle(source, drawn, out, pending);
}

static __attribute__((nonnull(2))) void normals(stream *source, double *out, size_t count,
                                                const double *next) {
    next = next ? next : out;
    enum { BATCH = 512 };
    _Alignas(64) double drawn[BATCH];
    for (size_t batch; count; count -= batch, out += batch, next += batch) {
        batch = smaller(count, BATCH);
        fill_words(source, drawn, batch, out, next);
        for (size_t at = 0; at + STREAM_LANES <= batch; at += STREAM_LANES)
            finish_normals(source, drawn + at, out + at, STREAM_LANES);
        if (batch % STREAM_LANES)
            finish_normals(source, drawn + batch - LANES, out + batch - LANES, LANES);
    }
}

static void recurse(double *values, size_t rows, const double *rho, double *state) {
    vec last[PARTS], weight[PARTS];
    UNROLLED for (size_t p = 0; p < PARTS; p++) {
        last[p] = load(state + p * WIDTH);
        weight[p] = load(rho + p * WIDTH);
    }
    for (size_t t = 0; t < rows; t++, values += LANES) {
        UNROLLED for (size_t p = 0; p < PARTS; p++) {
            last[p] = fused(weight[p], last[p], load(values + p * WIDTH));
            store(values + p * WIDTH, last[p]);
        }
    }
    UNROLLED for (size_t p = 0; p < PARTS; p++) {
        store(state + p * WIDTH, last[p]);
    }
}

INLINE vec lanes_from(const vec *row, size_t lane) {
    return lane % WIDTH ? straddle(row[lane / WIDTH], row[lane / WIDTH + 1], lane % WIDTH)
                        : row[lane / WIDTH];
}

static void neighbours(double *values, size_t rows, double *older, const double *newer,
                       const double *sigma, double pi, double *state) {
    vec last[PARTS], scale[PARTS];
    UNROLLED for (size_t p = 0; p < PARTS; p++) {
        last[p] = load(state + p * WIDTH);
        scale[p] = load(sigma + p * WIDTH);
    }
    for (size_t at = 0; at < rows * LANES; at += LANES) {
        vec row[3 * PARTS];
        UNROLLED for (size_t p = 0; p < PARTS; p++) {
            row[p] = load(older + at + p * WIDTH);
            row[PARTS + p] = load(newer + at + p * WIDTH);
            row[PARTS + PARTS + p] = load(values + at + p * WIDTH) * scale[p];
        }
        UNROLLED for (size_t p = 0; p < PARTS; p++) {
            size_t middle = LANES + p * WIDTH;
            vec around = lanes_from(row, middle - 1) + lanes_from(row, middle + 1);
            UNROLLED for (size_t gap = 2; gap <= NEIGHBOURS; gap++) {
                around += lanes_from(row, middle - gap) + lanes_from(row, middle + gap);
            }
            last[p] = fused(splat(pi), last[p], fused(splat(pi), around, row[PARTS + p]));
            store(values + at + p * WIDTH, last[p]);
            store(older + at + p * WIDTH, row[PARTS + PARTS + p]);
        }
    }
    UNROLLED for (size_t p = 0; p < PARTS; p++) {
        store(state + p * WIDTH, last[p]);
    }
}
