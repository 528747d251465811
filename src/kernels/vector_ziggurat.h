/* The fast path of the normal ziggurat, in two passes; the plain twin is ziggurat_normal. */

INLINE uint64_t word_at(const double *place) {
    uint64_t word;
    memcpy(&word, place, sizeof word);
    return word;
}

/* Copies the widths of the layers that eight words choose; nothing if `widths` is NULL. The empty
 * asm keeps the copy in integer registers, which the generator's vectors leave idle. */
INLINE void look_up_layers(const double *drawn, double *widths, const double *next, size_t row) {
    if (!widths)
        return;
    __builtin_prefetch(next + row, 1, 2);
    UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
        uint64_t width = word_at(ziggurat_width + word_at(drawn + row + lane) % ZIGGURAT_LAYERS);
        __asm__("" : "+r"(width));
        memcpy(widths + row + lane, &width, sizeof width);
    }
}

/* Turns a vector of widths into normals, with no branch. The result is negative where that settles
 * them. */
INLINE words quick_normals(const double *drawn, double *widths) {
    words word = load_words(drawn), width = load_words(widths);
    vec share = (vec)(word >> 12 | BITS_OF_ONE);

    /* Both forms round once, so they give the same bits. */
    vec size = IS_FUSED ? fused(share, (vec)width, -(vec)width) : (share - 1) * (vec)width;
    store(widths, (vec)((words)size | (word << 52 & SIGN_BIT)));
    return (word >> 52) - (width & 0xfff);
}
