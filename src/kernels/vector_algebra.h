/* Sums of products. Each sum runs in the same order whatever the tile, so its bits do too. */

enum { MOST_OUTER = 4, MOST_SCALED = 5 };

/* With the counts known, the units stay in registers. */
INLINE void combine_few(double *out, size_t rows, const term *terms, size_t outer, size_t scaled) {
    vec units[MOST_OUTER + MOST_SCALED][PARTS];
    const double *factors[MOST_OUTER + MOST_SCALED];
    UNROLLED for (size_t k = 0; k < outer + scaled; k++) {
        factors[k] = terms[k].factor;
        UNROLLED for (size_t p = 0; p < PARTS; p++) {
            units[k][p] = load(terms[k].unit + p * WIDTH);
        }
    }
    for (size_t t = 0; t < rows; t++) {
        vec sums[PARTS] = {{0}};
        UNROLLED for (size_t k = 0; k < outer + scaled; k++) {
            UNROLLED for (size_t p = 0; p < PARTS; p++) {
                sums[p] = fused(units[k][p],
                                k < outer ? splat(factors[k][t])
                                          : load(factors[k] + t * LANES + p * WIDTH),
                                sums[p]);
            }
        }
        UNROLLED for (size_t p = 0; p < PARTS; p++) {
            store(out + t * LANES + p * WIDTH, sums[p]);
        }
    }
}

/* Enough sums side by side to hide a multiply-add's latency. */
enum { SUM_VECTORS = 8 };

/* Adds the terms to the vectors of `rows` rows, from `row` on. */
INLINE void add_terms(vec *sums, size_t rows, size_t row, const term *terms, size_t count,
                      bool outer) {
    _Pragma("GCC unroll 2") for (size_t i = 0; i < count; i++) {
        const double *unit = terms[i].unit, *factor = terms[i].factor;
        UNROLLED for (size_t k = 0; k < rows * PARTS; k++) {
            sums[k] = fused(load(unit + k % PARTS * WIDTH),
                            outer ? splat(factor[row + k / PARTS])
                                  : load(factor + row * LANES + k * WIDTH),
                            sums[k]);
        }
    }
}

INLINE void combine_tile(double *out, size_t rows, size_t row, const term *terms, size_t outer,
                         size_t scaled) {
    vec sums[SUM_VECTORS] = {{0}};
    add_terms(sums, rows, row, terms, outer, true);
    add_terms(sums, rows, row, terms + outer, scaled, false);
    UNROLLED for (size_t k = 0; k < rows * PARTS; k++) {
        store(out + row * LANES + k * WIDTH, sums[k]);
    }
}

static void combine(double *out, size_t rows, const term *terms, size_t outer, size_t scaled) {
    if (outer > MOST_OUTER || scaled > MOST_SCALED) {
        size_t row = 0;
        for (; row + SUM_VECTORS / PARTS <= rows; row += SUM_VECTORS / PARTS)
            combine_tile(out, SUM_VECTORS / PARTS, row, terms, outer, scaled);
        for (; row < rows; row++)
            combine_tile(out, 1, row, terms, outer, scaled);
        return;
    }
    UNROLLED for (size_t known_outer = 0; known_outer <= MOST_OUTER; known_outer++) {
        UNROLLED for (size_t known = 0; known <= MOST_SCALED; known++) {
            if (outer == known_outer && scaled == known)
                combine_few(out, rows, terms, known_outer, known);
        }
    }
}

static inline double dot(const double *a, const double *b, size_t rows) {
    vec sums[2][PARTS] = {{{0}}};
    for (size_t t = 0; t < rows; t += 2) {
        UNROLLED for (size_t j = 0; j < 2 * (size_t)PARTS; j++) {
            size_t at = t * LANES + j * WIDTH;
            if (t + j / PARTS < rows)
                sums[j / PARTS][j % PARTS] =
                    fused(load(a + at), load(b + at), sums[j / PARTS][j % PARTS]);
        }
    }
    UNROLLED for (size_t p = 0; p < PARTS; p++) {
        sums[0][p] += sums[1][p];
    }
    return row_total(sums[0]);
}

/* What is known of a product when compiling. */
typedef struct {
    size_t a_row, most_rows, groups;
    bool fetches;
} tiling;

INLINE void multiply_tile(const product *job, tiling tiles, size_t row, size_t rows, size_t group,
                          const double *ahead) {
    const size_t columns = tiles.groups * PARTS, b_group = job->b_group;
    const size_t a_depth = job->a_depth, b_depth = job->b_depth;
    const double *a = job->a + row * tiles.a_row, *b = job->b + group * b_group;
    vec sum[NARROW_TILE_ROWS][TILE_GROUPS * PARTS];
    UNROLLED for (size_t i = 0; i < rows; i++) {
        UNROLLED for (size_t j = 0; j < columns; j++) {
            sum[i][j] = splat(0);
        }
    }
    for (size_t left = job->depth; left; left--, a += a_depth, b += b_depth, ahead += b_depth) {
        vec right[TILE_GROUPS * PARTS];
        UNROLLED for (size_t j = 0; j < columns; j++) {
            right[j] = load(b + j / PARTS * b_group + j % PARTS * WIDTH);
        }
        if (tiles.fetches)
            __builtin_prefetch(ahead, 0, 2);
        UNROLLED for (size_t i = 0; i < rows; i++) {
            vec factor = splat(a[i * tiles.a_row]);
            UNROLLED for (size_t j = 0; j < columns; j++) {
                sum[i][j] = fused(factor, right[j], sum[i][j]);
            }
        }
    }
    const size_t c_row = job->c_row, c_group = job->c_group;
    const bool subtract = job->subtract;
    double *c = job->c + row * c_row + group * c_group;
    const double *from = job->from ? job->from + (c - job->c) : c;
    UNROLLED for (size_t i = 0; i < rows; i++) {
        UNROLLED for (size_t j = 0; j < columns; j++) {
            size_t at = i * c_row + j / PARTS * c_group + j % PARTS * WIDTH;
            store(c + at, subtract ? load(from + at) - sum[i][j] : sum[i][j]);
        }
    }
}

/* Cases, because clang unrolls a loop over them too late to keep the sums in registers. */
INLINE void multiply_rows(const product *job, tiling tiles, size_t row, size_t rows, size_t group,
                          const double *ahead) {
#define ONE(known)                                                                                 \
    case known:                                                                                    \
        if ((known) <= NARROW_TILE_ROWS && (known) <= tiles.most_rows)                             \
            multiply_tile(job, tiles, row, known, group, ahead);                                   \
        break;
#define FOUR(first) ONE(first) ONE((first) + 1) ONE((first) + 2) ONE((first) + 3)
    _Static_assert(NARROW_TILE_ROWS <= 16, "a tile's rows need a case");
    switch (rows) { FOUR(1) FOUR(5) FOUR(9) FOUR(13) }
#undef FOUR
#undef ONE
}

/* Takes the groups from `group` on while they fill a tile, and returns the first that is left. */
INLINE size_t multiply_groups(const product *job, tiling tiles, size_t group) {
    for (; group + tiles.groups <= job->groups; group += tiles.groups)
        for (size_t row = 0, tile = 0; row < job->rows; tile++) {
            /* One group for each tile, which is about as fast as memory delivers. */
            const double *ahead =
                (job->next_b ? job->next_b : job->b) + (group + tile % tiles.groups) * job->b_group;

            /* Two middling tiles keep more sums in flight than a full one and a sliver. */
            size_t left = job->rows - row;
            size_t rows = left <= tiles.most_rows      ? left
                          : left < 2 * tiles.most_rows ? (left + 1) / 2
                                                       : tiles.most_rows;
            multiply_rows(job, tiles, row, rows, group, ahead);
            row += rows;
        }
    return group;
}

/* A known stride saves arithmetic on addresses, which would outweigh a narrow tile's products. */
static void multiply(const product *job) {
    size_t group = 0;
    if (job->a_row == 1) {
        if (job->groups > 1 && (job->next_b || TILE_GROUPS > 1))
            group = multiply_groups(job, (tiling){1, TILE_ROWS, TILE_GROUPS, true}, 0);
        multiply_groups(job, (tiling){1, NARROW_TILE_ROWS, 1, false}, group);
        return;
    }
    if (TILE_GROUPS > 1)
        group = multiply_groups(job, (tiling){job->a_row, TILE_ROWS, TILE_GROUPS, false}, 0);
    multiply_groups(job, (tiling){job->a_row, TILE_ROWS, 1, false}, group);
}

INLINE vec product_at(const row_product *series, size_t row, size_t part, bool b_is_scalar) {
    const double *b = series->b + row * series->b_row;
    return load(series->a + row * series->a_row + part * WIDTH) *
           (b_is_scalar ? splat(*b) : load(b + part * WIDTH));
}

INLINE void fold_known(double *out, row_product series, size_t rows, bool b_is_scalar) {
    size_t half = (rows + 1) / 2;
    for (size_t t = 0; t < half; t++) {
        UNROLLED for (size_t p = 0; p < PARTS; p++) {
            vec early = product_at(&series, t, p, b_is_scalar),
                late = product_at(&series, rows - 1 - t, p, b_is_scalar);
            store(out + t * LANES + p * WIDTH, early + late);
            store(out + (half + t) * LANES + p * WIDTH, early - late);
        }
    }
}

static void fold(double *out, const row_product *series, size_t rows) {
    if (series->b_is_scalar)
        fold_known(out, *series, rows, true);
    else
        fold_known(out, *series, rows, false);
}

/* The pairs (i, j) with i from `first_i` and j <= i from `first_j`, `size` of each. */
INLINE void moments_tile(double *out, const double *from, const double *values, size_t rows,
                         size_t apart, size_t first_i, size_t first_j, size_t size) {
    enum { MOST = 3, AT_ONCE = PARTS > 2 ? 2 : PARTS };
    for (size_t lane = 0; lane < LANES; lane += (size_t)AT_ONCE * WIDTH) {
        vec sum[MOST][MOST][AT_ONCE] = {{{{0}}}};
        for (size_t t = 0; t < rows; t++) {
            UNROLLED for (size_t p = 0; p < AT_ONCE; p++) {
                const double *at = values + t * LANES + lane + p * WIDTH;
                UNROLLED for (size_t i = 0; i < size; i++) {
                    UNROLLED for (size_t j = 0; j <= i; j++) {
                        sum[i][j][p] =
                            fused(load(at + (first_i + i) * apart * LANES),
                                  load(at + (first_j + j) * apart * LANES), sum[i][j][p]);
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
                    size_t rows, size_t apart) {
    size_t done = variables >= 3 ? 3 : 0;
    if (done)
        moments_tile(out, from, values, rows, apart, 0, 0, 3);
    for (size_t i = done; i < variables; i++)
        for (size_t j = 0; j <= i; j++)
            moments_tile(out, from, values, rows, apart, i, j, 1);
}

/* Unrolled, so that both triangles stay in registers. */
static bool invert_cholesky(const double *gram, size_t width, const double *limits,
                            double *inverse) {
    static const double unit[2 * LANES] = {[LANES] = 1};
    vec upper[LANES][PARTS], lower[LANES][PARTS];
    double rows[LANES][LANES] = {{0}};
    memcpy(upper, gram, sizeof upper);
    UNROLLED for (size_t j = 0; j < LANES; j++) {
        memcpy(lower[j], unit + LANES - j, sizeof lower[j]);
    }
    UNROLLED for (size_t j = 0; j < LANES; j++) {
        if (j >= width)
            continue;
        double pivot = upper[j][j / WIDTH][j % WIDTH];
        if (!(pivot > limits[j]))
            return false;
        double reciprocal = 1 / pivot, scale = sqrt(reciprocal);
        UNROLLED for (size_t p = 0; p < PARTS; p++) {
            store(rows[j] + p * WIDTH, lower[j][p] * scale);
        }
        UNROLLED for (size_t i = j + 1; i < LANES; i++) {
            double factor = upper[j][i / WIDTH][i % WIDTH] * reciprocal;
            UNROLLED for (size_t p = 0; p < PARTS; p++) {
                upper[i][p] -= factor * upper[j][p];
                lower[i][p] -= factor * lower[j][p];
            }
        }
    }
    UNROLLED for (size_t j = 0; j < LANES; j++) {
        UNROLLED for (size_t k = 0; k < LANES; k++) {
            inverse[k * LANES + j] = k <= j ? rows[j][k] : 0;
        }
    }
    return true;
}
