/* The inner loops of a symmetric eigenproblem, and of k-means. */

/* One vector of two rows: updates them, and adds their products with `next` to `sums`. Below the
 * diagonal's block they also stand for their mirror images, which add to `product`. */
INLINE void reflect_part(const reflection *job, double *const *rows, vec (*own)[3], size_t at,
                         bool mirrored, vec *sums) {
    vec v = load(job->v + at), w = load(job->w + at), next = load(job->next + at);
    vec mirror = mirrored ? load(job->product + at) : splat(0);
    UNROLLED for (size_t r = 0; r < 2; r++) {
        vec entry = fused(own[r][1], v, fused(own[r][0], w, load(rows[r] + at)));
        store(rows[r] + at, entry);
        sums[r] = fused(entry, next, sums[r]);
        mirror = fused(entry, own[r][2], mirror);
    }
    if (mirrored)
        store(job->product + at, mirror);
}

static void reflect(const reflection *given) {
    const reflection job = *given;
    for (size_t i = 0; i < job.size; i += 2) {
        size_t diagonal = i / LANES * LANES;
        double *const rows[2] = {job.matrix + triangle_row(i), job.matrix + triangle_row(i + 1)};
        vec own[2][3], sums[PARTS][2] = {{{0}}};
        UNROLLED for (size_t r = 0; r < 2; r++) {
            own[r][0] = splat(-job.v[i + r]);
            own[r][1] = splat(-job.w[i + r]);
            own[r][2] = splat(job.next[i + r]);
        }
        for (size_t j = 0; j < diagonal; j += LANES) {
            UNROLLED for (size_t p = 0; p < PARTS; p++) {
                reflect_part(&job, rows, own, j + p * WIDTH, true, sums[p]);
            }
        }
        double totals[2][LANES];
        UNROLLED for (size_t p = 0; p < PARTS; p++) {
            reflect_part(&job, rows, own, diagonal + p * WIDTH, false, sums[p]);
            store(totals[0] + p * WIDTH, sums[p][0]);
            store(totals[1] + p * WIDTH, sums[p][1]);
        }
        job.product[i] = lanes_sum(totals[0]);
        job.product[i + 1] = lanes_sum(totals[1]);
    }
}

static void count_below(const double *diagonal, const double *squares, size_t size,
                        const double *shifts, double *counts) {
    enum { VECTORS = SHIFTS_COUNTED / WIDTH };
    vec shift[VECTORS], pivot[VECTORS];
    words below[VECTORS] = {{0}};
    UNROLLED for (size_t k = 0; k < VECTORS; k++) {
        shift[k] = load(shifts + k * WIDTH);
        pivot[k] = splat(1);
    }
    for (size_t i = 0; i < size; i++) {
        UNROLLED for (size_t k = 0; k < VECTORS; k++) {
            pivot[k] = (diagonal[i] - shift[k]) - squares[i] / pivot[k];
            below[k] += (words)pivot[k] >> 63;
        }
    }
    UNROLLED for (size_t k = 0; k < VECTORS; k++) {
        store(counts + k * WIDTH, (vec)(below[k] | (words)splat(0x1p52)) - 0x1p52);
    }
}

INLINE void nearest_known(const nearness *job, size_t dimensions) {
    for (size_t at = 0; at < job->stride; at += LANES) {
        vec least[PARTS], label[PARTS];
        UNROLLED for (size_t p = 0; p < PARTS; p++) {
            least[p] = job->first ? load(job->distances + at + p * WIDTH) : splat(INFINITY);
            label[p] = load(job->labels + at + p * WIDTH);
        }
        vec number = splat((double)job->first);
        for (size_t c = job->first; c < job->end; c++, number += 1) {
            UNROLLED for (size_t p = 0; p < PARTS; p++) {
                vec distance = splat(0);
                for (size_t k = 0; k < dimensions; k++) {
                    vec gap = load(job->points + k * job->stride + at + p * WIDTH) -
                              job->centres[c * dimensions + k];
                    distance += gap * gap;
                }
                words nearer = (words)(distance < least[p]);
                least[p] = pick(nearer, distance, least[p]);
                label[p] = pick(nearer, number, label[p]);
            }
        }
        UNROLLED for (size_t p = 0; p < PARTS; p++) {
            store(job->distances + at + p * WIDTH, least[p]);
            store(job->labels + at + p * WIDTH, label[p]);
        }
    }
}

static void nearest(const nearness *job) {
    if (job->dimensions == 2)
        nearest_known(job, 2);
    else if (job->dimensions == 3)
        nearest_known(job, 3);
    else
        nearest_known(job, job->dimensions);
}
