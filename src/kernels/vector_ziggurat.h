/* The fast path of the normal ziggurat; the plain twin is ziggurat_normal. */

/* Where words become normals. A bit in `misses` marks each that the fast path cannot settle. */
typedef struct {
    double *out;
    uint8_t *misses;
} normal_sink;

INLINE uint64_t word_at(const double *place) {
    uint64_t word;
    memcpy(&word, place, sizeof word);
    return word;
}

/* The eight words from `row`, with no branch. Without a sink it does nothing. */
INLINE void quick_normals(const normal_sink *sink, const double *drawn, size_t row) {
    const uint64_t bits_of_two = UINT64_C(1) << 62;
    unsigned settled = 0;
    if (!sink)
        return;
    UNROLLED for (size_t j = 0; j < LANES; j += WIDTH) {
        const double *layers[WIDTH];
        UNROLLED for (size_t k = 0; k < WIDTH; k++) {
            layers[k] = ziggurat_edge + word_at(drawn + row + j + k) % ZIGGURAT_LAYERS;
        }
        vec outer, inner;
        load_pairs(layers, &outer, &inner);
        vec x = ((vec)(load_words(drawn + row + j) >> 12 | bits_of_two) - 3) * outer;
        settled |= less_bits(magnitude(x), inner) << j;
        store(sink->out + row + j, x);
    }
    sink->misses[row / LANES] = (uint8_t)~settled;
}
