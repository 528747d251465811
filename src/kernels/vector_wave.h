/* A sum with a sine in it, in one pass; the plain twin is a combine, a map and a combine. */

/* Each step of a sine waits for the one before, so a tile takes the same step for as many vectors
 * as the registers hold. */
enum {
    ANGLE_ROWS = SUM_VECTORS / PARTS,
    SINE_ROWS = WIDTH == 8 ? 8 : 4 / PARTS,
    WAVE_STRETCH = 64
};

INLINE void reduce_tile(double *out, size_t rows, size_t row, const term *terms, size_t count,
                        vec *total) {
    vec angles[SUM_VECTORS] = {{0}}, sizes = splat(0);
    add_terms(angles, rows, row, terms, count, true);
    UNROLLED for (size_t k = 0; k < rows * PARTS; k++) {
        sizes = k ? sizes + magnitude(angles[k]) : magnitude(angles[k]);
        store(out + k * WIDTH, reduce_angle(angles[k], 0));
    }
    *total += sizes;
}

/* False if an angle may be beyond the fast path's range; one test of their sum covers them all. */
INLINE bool reduce_angles(double *out, size_t row, size_t end, const term *terms, size_t count) {
    vec total = splat(0);
    for (; row + ANGLE_ROWS <= end; row += ANGLE_ROWS, out += (size_t)ANGLE_ROWS * LANES)
        reduce_tile(out, ANGLE_ROWS, row, terms, count, &total);
    for (; row < end; row++, out += LANES)
        reduce_tile(out, 1, row, terms, count, &total);
    return in_range(OP_SIN, total);
}

INLINE void finish_tile(double *out, size_t rows, size_t row, const wave *job, const vec *sines) {
    vec sums[SUM_VECTORS] = {{0}};
    add_terms(sums, rows, row, job->terms, job->outer, true);
    add_terms(sums, rows, row, job->terms + job->outer, job->scaled, false);
    UNROLLED for (size_t k = 0; k < rows * PARTS; k++) {
        store(out + row * LANES + k * WIDTH,
              fused(load(job->amplitude + k % PARTS * WIDTH), sines[k], sums[k]));
    }
}

INLINE void sine_tile(double *out, size_t rows, size_t row, const wave *job,
                      const double *reduced) {
    vec squares[SUM_VECTORS], series[SUM_VECTORS];
    UNROLLED for (size_t k = 0; k < rows * PARTS; k++) {
        squares[k] = load(reduced + k * WIDTH) * load(reduced + k * WIDTH);
        series[k] = splat(sine_series[0]);
    }
    UNROLLED for (size_t i = 1; i < COUNT_OF(sine_series); i++) {
        UNROLLED for (size_t k = 0; k < rows * PARTS; k++) {
            series[k] = in_order(fused(series[k], squares[k], splat(sine_series[i])));
        }
    }

    /* The angles are loaded again, since no register is left for them. */
    __asm__("" : "+r"(reduced));
    UNROLLED for (size_t k = 0; k < rows * PARTS; k++) {
        vec x = load(reduced + k * WIDTH);
        series[k] = fused(x * squares[k], series[k], x);
    }
    finish_tile(out, rows, row, job, series);
}

INLINE void add_sines(double *out, size_t row, size_t end, const wave *job, const double *reduced) {
    for (; row + SINE_ROWS <= end; row += SINE_ROWS, reduced += (size_t)SINE_ROWS * LANES)
        sine_tile(out, SINE_ROWS, row, job, reduced);
    for (; row < end; row++, reduced += LANES)
        sine_tile(out, 1, row, job, reduced);
}

static __attribute__((noinline)) void wave_slowly(double *out, size_t row, size_t end,
                                                  const wave *job) {
    for (; row < end; row++) {
        vec angles[PARTS] = {{0}};
        add_terms(angles, 1, row, job->angle, job->angle_count, true);
        map(OP_SIN, (double *)angles, (double *)angles, (double *)angles, LANES);
        finish_tile(out, 1, row, job, angles);
    }
}

/* Two outer terms in the angle and two beside it, with one error, are what two factors give. With
 * those counts known, the terms stay in registers. */
static void add_wave(double *out, size_t rows, const wave *job) {
    _Alignas(64) double reduced[WAVE_STRETCH * LANES];
    for (size_t first = 0; first < rows; first += WAVE_STRETCH) {
        size_t end = smaller(rows, first + WAVE_STRETCH);
        const term *angle = job->angle, *terms = job->terms;
        if (!(job->angle_count == 2
                  ? reduce_angles(reduced, first, end, (term[]){angle[0], angle[1]}, 2)
                  : reduce_angles(reduced, first, end, angle, job->angle_count)))
            wave_slowly(out, first, end, job);
        else if (job->outer == 2 && job->scaled == 1)
            add_sines(out, first, end,
                      &(wave){.terms = (term[]){terms[0], terms[1], terms[2]},
                              .outer = 2,
                              .scaled = 1,
                              .amplitude = job->amplitude},
                      reduced);
        else
            add_sines(out, first, end, job, reduced);
    }
}
