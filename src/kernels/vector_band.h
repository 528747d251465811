/* Products with a band matrix; the plain twin is multiply on the matrix written out. */

enum { BAND_GROUPS = 3 };

/* Takes one vector's lanes of `groups` groups. The last sum of a piece is a plain total less the
 * others, because many processors can add while they multiply. */
INLINE void band_tile(const band *a, const product *job, size_t group, size_t groups, size_t lane) {
    const size_t b_depth = job->b_depth, b_group = job->b_group, c_row = job->c_row;
    const double *b = job->b + group * b_group + lane, *ahead = job->next_b ? job->next_b : job->b;
    double *c = job->c + group * job->c_group + lane;
    const band_row *now = a->rows;
    for (size_t piece = 0; piece < a->pieces; piece++, c += c_row) {
        vec sum[BAND_GROUPS][BAND_WIDTH] = {{{0}}};
        for (const band_row *end = a->rows + a->ends[piece]; now < end; now++, ahead += LANES) {
            if (lane == 0)
                __builtin_prefetch(ahead, 0, 2);
            UNROLLED for (size_t g = 0; g < groups; g++) {
                vec right = load(b + now->place * b_depth + g * b_group);
                UNROLLED for (size_t k = 0; k + 1 < BAND_WIDTH; k++) {
                    sum[g][k] = fused(splat(now->values[k]), right, sum[g][k]);
                }
                sum[g][BAND_WIDTH - 1] += right;
            }
        }
        UNROLLED for (size_t g = 0; g < groups; g++) {
            double *out = c + g * job->c_group;
            UNROLLED for (size_t k = 0; k + 1 < BAND_WIDTH; k++, out += c_row) {
                store(out, piece ? load(out) + sum[g][k] : sum[g][k]);
                sum[g][BAND_WIDTH - 1] -= sum[g][k];
            }
            store(out, sum[g][BAND_WIDTH - 1]);
        }
    }
}

static void multiply_band(const band *a, const product *job) {
    for (size_t group = 0; group < job->groups; group += BAND_GROUPS) {
        UNROLLED for (size_t known = 1; known <= BAND_GROUPS; known++) {
            if (known != smaller(BAND_GROUPS, job->groups - group))
                continue;
            band_tile(a, job, group, known, 0);
            for (size_t lane = WIDTH; lane < LANES; lane += WIDTH)
                band_tile(a, job, group, known, lane);
        }
    }
}
