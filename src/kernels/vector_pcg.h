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
    *low = low_word(*low, increment_low, third, first);
    return output;
}

/* Steps `vectors` vectors of lanes from `lane` on, writing to every sixteenth place from `at`.
 * The ziggurat's look-ups follow a few steps behind, and so overlap the generator's arithmetic. */
INLINE void fill_lanes(stream *source, size_t lane, size_t vectors, double *out, size_t at,
                       size_t steps, double *widths, const double *next) {
    const size_t lag = smaller(steps, 4);
    const words increment_high = (words){0} + source->increment_high;
    const words increment_low = (words){0} + source->increment_low;
    words high[2], low[2];
    UNROLLED for (size_t v = 0; v < vectors; v++) {
        high[v] = load_words(source->high + lane + v * WIDTH);
        low[v] = load_words(source->low + lane + v * WIDTH);
    }
    for (size_t step = 0; step < steps + (widths ? lag : 0); step++) {
        UNROLLED for (size_t v = 0; v < vectors; v++) {
            if (step < steps)
                store(out + at + step * STREAM_LANES + v * WIDTH,
                      (vec)pcg_step(&high[v], &low[v], increment_high, increment_low));
        }
        UNROLLED for (size_t row = 0; row < vectors * WIDTH; row += LANES) {
            if (step >= lag)
                look_up_layers(out, widths, next, at + (step - lag) * STREAM_LANES + row);
        }
    }
    UNROLLED for (size_t v = 0; v < vectors; v++) {
        memcpy(source->high + lane + v * WIDTH, &high[v], sizeof high[v]);
        memcpy(source->low + lane + v * WIDTH, &low[v], sizeof low[v]);
    }
}

INLINE void fill_words(stream *source, double *out, size_t count, double *widths,
                       const double *next) {
    size_t at = source->next_lane && count ? LANES : 0, steps = (count - at) / STREAM_LANES;
    if (at) {
        fill_lanes(source, LANES, PARTS, out, 0, 1, widths, next);
        source->next_lane = 0;
    }
    for (size_t lane = 0; steps && lane < STREAM_LANES; lane += 2 * (size_t)WIDTH)
        fill_lanes(source, lane, 2, out, at + lane, steps, widths, next);
    if ((count - at) % STREAM_LANES) {
        fill_lanes(source, 0, PARTS, out, count - LANES, 1, widths, next);
        source->next_lane = LANES;
    }
}
