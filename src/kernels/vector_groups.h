/* The inner loops of k-means. */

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
