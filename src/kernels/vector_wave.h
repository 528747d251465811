/* A sum with a sine in it, in one pass; the plain twin is a combine, a map and a combine. */

/* As many rows as the registers hold. */
enum { WAVE_ROWS = WIDTH == 8 ? 8 : 4 };

/* Adds the terms to `rows` vectors, which start at `lane` of each row from `row` on. */
INLINE void add_terms(vec *sums, size_t rows, size_t row, size_t lane, const term *terms,
                      size_t count, bool outer) {
    for (const term *next = terms; next < terms + count; next++) {
        vec unit = load(next->unit + lane);
        UNROLLED for (size_t k = 0; k < rows; k++) {
            sums[k] = fused(unit,
                            outer ? splat(next->factor[row + k])
                                  : load(next->factor + (row + k) * LANES + lane),
                            sums[k]);
        }
    }
}

INLINE void wave_tile(double *out, size_t rows, size_t row, size_t lane, const wave *job) {
    vec angles[WAVE_ROWS] = {{0}}, sums[WAVE_ROWS] = {{0}}, total = splat(0);
    add_terms(angles, rows, row, lane, job->angle, job->angle_count, true);
    UNROLLED for (size_t k = 0; k < rows; k++) {
        total = k ? total + magnitude(angles[k]) : magnitude(angles[k]);
    }
    add_terms(sums, rows, row, lane, job->terms, job->outer, true);
    add_terms(sums, rows, row, lane, job->terms + job->outer, job->scaled, false);

    /* One test of the sum covers every angle. */
    if (__builtin_expect(in_range(OP_SIN, total), 1)) {
        UNROLLED for (size_t k = 0; k < rows; k++) {
            angles[k] = sine(angles[k], 0);
        }
    } else {
        UNROLLED for (size_t k = 0; k < rows; k++) {
            double values[WIDTH];
            store(values, angles[k]);
            map_slowly(OP_SIN, values, values, values);
            angles[k] = load(values);
        }
    }
    UNROLLED for (size_t k = 0; k < rows; k++) {
        store(out + (row + k) * LANES + lane,
              fused(load(job->amplitude + lane), angles[k], sums[k]));
    }
}

static void add_wave(double *out, size_t rows, const wave *given) {
    const wave job = *given;
    for (size_t lane = 0; lane < LANES; lane += WIDTH) {
        size_t row = 0;
        for (; row + WAVE_ROWS <= rows; row += WAVE_ROWS)
            wave_tile(out, WAVE_ROWS, row, lane, &job);
        for (; row < rows; row++)
            wave_tile(out, 1, row, lane, &job);
    }
}
