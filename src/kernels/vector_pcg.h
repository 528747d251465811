/* PCG64DXSM on vectors; the plain twin is stream_step. */

INLINE words pcg_step(words *high, words *low, words increment_high, words increment_low) {
    const words multiplier = (words){0} + PCG_MULTIPLIER, upper = multiplier >> 32;
    words output = multiply_words(*high ^ *high >> 32, multiplier);
    output = multiply_words(output ^ output >> 48, *low | 1);

    /* Long multiplication in 32-bit digits. The increment's digits join sums that cannot
     * overflow, so its carry costs nothing. */
    words first = multiply_halves(*low, multiplier) + (increment_low & UINT32_MAX);
    words second = multiply_halves(*low >> 32, multiplier) + (increment_low >> 32) + (first >> 32);
    words third = multiply_halves(*low, upper) + (second & UINT32_MAX);
    words carry = multiply_halves(*low >> 32, upper) + (second >> 32) + (third >> 32);
    *high = multiply_words(*high, multiplier) + increment_high + carry;
    *low = join_halves(third, first);
    return output;
}

/* Steps `vectors` vectors of lanes from `lane` on, writing to every sixteenth place. */
INLINE void fill_lanes(stream *source, size_t lane, size_t vectors, double *out, size_t steps) {
    const words increment_high = (words){0} + source->increment_high;
    const words increment_low = (words){0} + source->increment_low;
    words high[2], low[2];
    UNROLLED for (size_t v = 0; v < vectors; v++) {
        high[v] = load_words(source->high + lane + v * WIDTH);
        low[v] = load_words(source->low + lane + v * WIDTH);
    }
    for (size_t step = 0; step < steps; step++) {
        UNROLLED for (size_t v = 0; v < vectors; v++) {
            words word = pcg_step(&high[v], &low[v], increment_high, increment_low);
            store(out + step * STREAM_LANES + v * WIDTH, (vec)word);
        }
    }
    UNROLLED for (size_t v = 0; v < vectors; v++) {
        memcpy(source->high + lane + v * WIDTH, &high[v], sizeof high[v]);
        memcpy(source->low + lane + v * WIDTH, &low[v], sizeof low[v]);
    }
}

static void fill_words(stream *source, double *out, size_t count) {
    if (source->next_lane && count) {
        fill_lanes(source, LANES, PARTS, out, 1);
        source->next_lane = 0;
        out += LANES;
        count -= LANES;
    }
    if (count >= STREAM_LANES)
        for (size_t lane = 0; lane < STREAM_LANES; lane += 2 * (size_t)WIDTH)
            fill_lanes(source, lane, 2, out + lane, count / STREAM_LANES);
    if (count % STREAM_LANES) {
        fill_lanes(source, 0, PARTS, out + count - LANES, 1);
        source->next_lane = LANES;
    }
}
