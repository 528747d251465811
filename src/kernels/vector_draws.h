/* Random draws and the filters that make them dependent. */

static void uniforms(stream *source, double *out, size_t count) {
    fill_words(source, out, count);
    for (size_t j = 0; j < count; j += WIDTH)
        store(out + j, (vec)(load_words(out + j) >> 12 | BITS_OF_ONE) - (1 - 0x1p-53));
}

INLINE uint64_t word_at(const double *place) {
    uint64_t word;
    memcpy(&word, place, sizeof word);
    return word;
}

/* Turns words into normals in place, up to the first vector that the fast path cannot settle. */
INLINE size_t quick_normals(double *out, size_t j, size_t count) {
    const uint64_t bits_of_two = UINT64_C(1) << 62;
    for (; j < count; j += WIDTH) {
        const double *layers[WIDTH];
        UNROLLED for (size_t k = 0; k < WIDTH; k++) {
            layers[k] = ziggurat_edge + word_at(out + j + k) % ZIGGURAT_LAYERS;
        }
        vec outer, inner;
        load_pairs(layers, &outer, &inner);
        vec x = ((vec)(load_words(out + j) >> 12 | bits_of_two) - 3) * outer;
        if (__builtin_expect(!all_less(magnitude(x), inner), 0))
            break;
        store(out + j, x);
    }
    return j;
}

static void normals(stream *source, double *out, size_t count) {
    fill_words(source, out, count);
    for (size_t j = 0; (j = quick_normals(out, j, count)) < count;)
        for (size_t end = j + WIDTH; j < end; j++)
            out[j] = ziggurat_normal(source, word_at(out + j));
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

static void neighbours(double *values, size_t rows, double *window, const double *sigma,
                       double pi) {
    /* Two passes, because a load that straddles two recent stores stalls. */
    for (size_t t = 0; t < rows; t++) {
        UNROLLED for (size_t lane = 0; lane < LANES; lane += WIDTH) {
            double *middle = window + t * WINDOW_LANES + LANES + lane;
            store(middle - LANES, load(middle));
            store(middle, load(middle + LANES));
            store(middle + LANES, load(values + t * LANES + lane) * load(sigma + lane));
        }
    }
    for (size_t t = 0; t < rows; t++) {
        UNROLLED for (size_t lane = 0; lane < LANES; lane += WIDTH) {
            const double *middle = window + t * WINDOW_LANES + LANES + lane;
            vec around = load(middle - 1) + load(middle + 1);
            UNROLLED for (size_t gap = 2; gap <= NEIGHBOURS; gap++) {
                around += load(middle - gap) + load(middle + gap);
            }
            store(values + t * LANES + lane, fused(splat(pi), around, load(middle)));
        }
    }
}
