/* PCG64DXSM on vectors, from each instruction set's pcg_step; the plain twin is stream_step. */

INLINE void step_lanes(pcg_state *states, size_t vectors, const pcg_increment *increment,
                       double *out) {
    UNROLLED for (size_t v = 0; v < vectors; v++) {
        store(out + v * WIDTH, (vec)pcg_step(&states[v], increment));
    }
}

INLINE void look_up_lanes(size_t vectors, const double *drawn, double *widths, const double *next,
                          size_t first) {
    UNROLLED for (size_t row = 0; row < vectors * WIDTH; row += LANES) {
        look_up_layers(drawn, widths, next, first + row);
    }
}

/* Steps `vectors` vectors of lanes from `lane` on, writing to every sixteenth place from `at`.
 * The ziggurat's look-ups follow a few steps behind, and so overlap the generator's arithmetic. */
INLINE void fill_lanes(stream *source, size_t lane, size_t vectors, double *out, size_t at,
                       size_t steps, double *widths, const double *next) {
    const pcg_increment increment = pcg_increment_of(source);
    pcg_state states[2];
    UNROLLED for (size_t v = 0; v < vectors; v++) {
        states[v] = pcg_state_of(load_words(source->high + lane + v * WIDTH),
                                 load_words(source->low + lane + v * WIDTH));
    }
    size_t end = at + steps * STREAM_LANES, behind = widths ? smaller(steps, 2) * STREAM_LANES : 0;
    for (size_t row = at; row < at + behind; row += STREAM_LANES)
        step_lanes(states, vectors, &increment, out + row);
    for (size_t row = at + behind; row < end; row += STREAM_LANES) {
        step_lanes(states, vectors, &increment, out + row);
        look_up_lanes(vectors, out, widths, next, row - behind);
    }
    for (size_t row = end - behind; row < end; row += STREAM_LANES)
        look_up_lanes(vectors, out, widths, next, row);
    UNROLLED for (size_t v = 0; v < vectors; v++) {
        pcg_save(states[v], source->high + lane + v * WIDTH, source->low + lane + v * WIDTH);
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
