/* The inner loops of k-means. No multiply-add is fused, so that a distance has the same bits
 * however it is found. */

enum { NEAREST_VECTORS = 4 };

INLINE vec squared_distance(const double *points, size_t stride, const double *centre,
                            size_t dimensions) {
    vec gap = load(points) - centre[0], distance = gap * gap;
    for (size_t k = 1; k < dimensions; k++) {
        gap = load(points + k * stride) - centre[k];
        distance += gap * gap;
    }
    return distance;
}

INLINE void nearest_few(const nearness *job, size_t dimensions, size_t at, size_t vectors) {
    vec least[NEAREST_VECTORS], label[NEAREST_VECTORS], number = splat((double)(int)job->first);
    UNROLLED for (size_t p = 0; p < vectors; p++) {
        least[p] = job->first ? load(job->distances + at + p * WIDTH) : splat(INFINITY);
        label[p] = load(job->labels + at + p * WIDTH);
    }
    for (size_t c = job->first; c < job->end; c++, number += 1) {
        UNROLLED for (size_t p = 0; p < vectors; p++) {
            vec distance = squared_distance(job->points + at + p * WIDTH, job->stride,
                                            job->centres + c * dimensions, dimensions);
            label[p] = if_less(distance, least[p], number, label[p]);
            least[p] = lesser_of(distance, least[p]);
        }
    }
    UNROLLED for (size_t p = 0; p < vectors; p++) {
        store(job->distances + at + p * WIDTH, least[p]);
        store(job->labels + at + p * WIDTH, label[p]);
    }
}

INLINE void nearest_known(nearness job, size_t dimensions) {
    const size_t tile = (size_t)NEAREST_VECTORS * WIDTH;
    size_t at = 0;
    for (; at + tile <= job.stride; at += tile)
        nearest_few(&job, dimensions, at, NEAREST_VECTORS);
    for (; at < job.stride; at += LANES)
        nearest_few(&job, dimensions, at, PARTS);
}

static void nearest(const nearness *job) {
    if (job->dimensions == 2)
        nearest_known(*job, 2);
    else if (job->dimensions == 3)
        nearest_known(*job, 3);
    else
        nearest_known(*job, job->dimensions);
}

/* A bit for each of up to 64 boxes from `first` that has the centre within its reach. Rounding
 * keeps order, so no point of a box is nearer than the box. */
INLINE uint64_t boxes_in_reach(const patch_boxes *boxes, size_t first, const double *centre,
                               size_t dimensions) {
    uint64_t found = 0;
    for (size_t at = first; at < smaller(first + 64, boxes->count); at += WIDTH) {
        vec distance = splat(0);
        for (size_t k = 0; k < dimensions; k++) {
            const double *low = boxes->edges + 2 * k * boxes->stride + at;
            vec gap = greater_of(load(low) - centre[k], centre[k] - load(low + boxes->stride));
            gap = greater_of(gap, splat(0));
            distance += gap * gap;
        }
        found |= (uint64_t)less_bits(load(boxes->reaches + at), distance) << (at - first);
    }
    return ~found & UINT64_MAX >> (64 - smaller(64, boxes->count - first));
}

INLINE void offer_to_patch(const offering *job, size_t patch, size_t dimensions) {
    const double *points = job->points + patch * dimensions * PATCH_POINTS;
    double *distances = job->distances + patch * PATCH_POINTS,
           *labels = job->labels + patch * PATCH_POINTS;
    vec number = splat((double)(int)job->number), farthest = splat(0);
    unsigned taken = 0;
    UNROLLED for (size_t at = 0; at < PATCH_POINTS; at += WIDTH) {
        vec distance = squared_distance(points + at, PATCH_POINTS, job->centre, dimensions);
        vec least = load(distances + at), label = load(labels + at);
        vec next = if_less(distance, least, number,
                           if_less(least, distance, label, lesser_of(number, label)));
        taken |= less_bits(distance, least) | less_bits(next, label);
        least = lesser_of(distance, least);
        farthest = greater_of(farthest, least);
        store(distances + at, least);
        store(labels + at, next);
    }
    double reach = farthest[0];
    UNROLLED for (size_t lane = 1; lane < WIDTH; lane++) {
        reach = farthest[lane] > reach ? farthest[lane] : reach;
    }
    job->reaches[patch] = reach;
    job->is_changed[patch] |= taken != 0;
}

INLINE void offer_known(offering job, patch_boxes boxes, size_t dimensions) {
    for (size_t first = 0; first < boxes.count; first += 64)
        for (uint64_t left = boxes_in_reach(&boxes, first, job.centre, dimensions); left;
             left &= left - 1)
            offer_to_patch(&job, boxes.patches[first + (size_t)__builtin_ctzll(left)], dimensions);
}

static void offer(const offering *job, const patch_boxes *boxes) {
    if (job->dimensions == 3)
        offer_known(*job, *boxes, 3);
    else
        offer_known(*job, *boxes, job->dimensions);
}

static void running_dots(double *out, const double *a, const double *b, size_t rows) {
    vec sums[PARTS] = {{0}};
    for (size_t at = 0; at < rows * LANES; at += LANES) {
        UNROLLED for (size_t p = 0; p < PARTS; p++) {
            sums[p] += load(a + at + p * WIDTH) * load(b + at + p * WIDTH);
            store(out + at + p * WIDTH, sums[p]);
        }
    }
}
