/* Sums of products. Each sum runs in the same order whatever the tile, so its bits do too. */

/* Eight running sums hide the latency of a multiply-add. */
enum { COMBINE_ROWS = 8 / PARTS };

INLINE void combine_tile(double *out, size_t first, size_t rows, const term *terms, size_t outer,
                         size_t scaled) {
    vec sum[COMBINE_ROWS * PARTS];
    UNROLLED for (size_t j = 0; j < rows * PARTS; j++) {
        sum[j] = splat(0);
    }
    for (const term *end = terms + outer; terms < end; terms++) {
        UNROLLED for (size_t j = 0; j < rows * PARTS; j++) {
            sum[j] = fused(load(terms->unit + j % PARTS * WIDTH),
                           splat(terms->factor[first + j / PARTS]), sum[j]);
        }
    }
    for (const term *end = terms + scaled; terms < end; terms++) {
        UNROLLED for (size_t j = 0; j < rows * PARTS; j++) {
            sum[j] = fused(load(terms->unit + j % PARTS * WIDTH),
                           load(terms->factor + first * LANES + j * WIDTH), sum[j]);
        }
    }
    UNROLLED for (size_t j = 0; j < rows * PARTS; j++) {
        store(out + first * LANES + j * WIDTH, sum[j]);
    }
}

static void combine(double *out, size_t rows, const term *terms, size_t outer, size_t scaled) {
    size_t t = 0;
    for (; t + COMBINE_ROWS <= rows; t += COMBINE_ROWS)
        combine_tile(out, t, COMBINE_ROWS, terms, outer, scaled);
    for (; t < rows; t++)
        combine_tile(out, t, 1, terms, outer, scaled);
}

static void accumulate(double *sums, const double *values, size_t rows, const double *weight) {
    vec factor[PARTS];
    UNROLLED for (size_t p = 0; p < PARTS; p++) {
        factor[p] = load(weight + p * WIDTH);
    }
    for (size_t t = 0; t < rows; t++) {
        UNROLLED for (size_t p = 0; p < PARTS; p++) {
            size_t at = t * LANES + p * WIDTH;
            store(sums + at, fused(factor[p], load(values + at), load(sums + at)));
        }
    }
}

INLINE void multiply_tile(const product *job, size_t row, size_t rows, size_t group,
                          size_t groups) {
    const size_t columns = groups * PARTS, a_row = job->a_row, b_group = job->b_group;
    const double *a = job->a + row * a_row, *b = job->b + group * b_group;
    vec sum[TILE_ROWS][TILE_GROUPS * PARTS];
    UNROLLED for (size_t i = 0; i < rows; i++) {
        UNROLLED for (size_t j = 0; j < columns; j++) {
            sum[i][j] = splat(0);
        }
    }
    for (size_t k = 0; k < job->depth; k++) {
        vec right[TILE_GROUPS * PARTS];
        UNROLLED for (size_t j = 0; j < columns; j++) {
            right[j] = load(b + k * job->b_depth + j / PARTS * b_group + j % PARTS * WIDTH);
        }
        UNROLLED for (size_t i = 0; i < rows; i++) {
            vec left = splat(a[k * job->a_depth + i * a_row]);
            UNROLLED for (size_t j = 0; j < columns; j++) {
                sum[i][j] = fused(left, right[j], sum[i][j]);
            }
        }
    }
    const size_t c_row = job->c_row, c_group = job->c_group;
    const bool subtract = job->subtract;
    double *c = job->c + row * c_row + group * c_group;
    UNROLLED for (size_t i = 0; i < rows; i++) {
        UNROLLED for (size_t j = 0; j < columns; j++) {
            double *out = c + i * c_row + j / PARTS * c_group + j % PARTS * WIDTH;
            store(out, subtract ? load(out) - sum[i][j] : sum[i][j]);
        }
    }
}

INLINE void multiply_groups(const product *job, size_t group, size_t groups) {
    for (size_t row = 0; row < job->rows;) {
        /* Two middling tiles keep more sums in flight than a full one and a sliver. */
        size_t left = job->rows - row;
        size_t rows = left <= TILE_ROWS              ? left
                      : left < 2 * (size_t)TILE_ROWS ? (left + 1) / 2
                                                     : TILE_ROWS;
        UNROLLED for (size_t known = 1; known <= TILE_ROWS; known++) {
            if (rows == known)
                multiply_tile(job, row, known, group, groups);
        }
        row += rows;
    }
}

static void multiply(const product *job) {
    size_t group = 0;
    if (TILE_GROUPS > 1)
        for (; group + TILE_GROUPS <= job->groups; group += TILE_GROUPS)
            multiply_groups(job, group, TILE_GROUPS);
    for (; group < job->groups; group++)
        multiply_groups(job, group, 1);
}

/* The pairs (i, j) with i from `first_i` and j <= i from `first_j`, `size` of each. */
INLINE void moments_tile(double *out, const double *from, const double *values, size_t rows,
                         size_t first_i, size_t first_j, size_t size) {
    enum { MOST = 3, AT_ONCE = PARTS > 2 ? 2 : PARTS };
    for (size_t lane = 0; lane < LANES; lane += (size_t)AT_ONCE * WIDTH) {
        vec sum[MOST][MOST][AT_ONCE] = {{{{0}}}};
        for (size_t t = 0; t < rows; t++) {
            UNROLLED for (size_t p = 0; p < AT_ONCE; p++) {
                const double *at = values + t * LANES + lane + p * WIDTH;
                UNROLLED for (size_t i = 0; i < size; i++) {
                    UNROLLED for (size_t j = 0; j <= i; j++) {
                        sum[i][j][p] = fused(load(at + (first_i + i) * rows * LANES),
                                             load(at + (first_j + j) * rows * LANES), sum[i][j][p]);
                    }
                }
            }
        }
        UNROLLED for (size_t i = 0; i < size; i++) {
            UNROLLED for (size_t j = 0; j <= i; j++) {
                size_t pair = (first_i + i) * (first_i + i + 1) / 2 + first_j + j;
                UNROLLED for (size_t p = 0; p < AT_ONCE; p++) {
                    size_t at = pair * LANES + lane + p * WIDTH;
                    store(out + at, from ? load(from + at) - sum[i][j][p] : sum[i][j][p]);
                }
            }
        }
    }
}

static void moments(double *out, const double *from, const double *values, size_t variables,
                    size_t rows) {
    size_t done = variables >= 3 ? 3 : 0;
    if (done)
        moments_tile(out, from, values, rows, 0, 0, 3);
    for (size_t i = done; i < variables; i++)
        for (size_t j = 0; j <= i; j++)
            moments_tile(out, from, values, rows, i, j, 1);
}
