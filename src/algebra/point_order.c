#include "algebra/point_order.h"

#include <math.h>
#include <stdlib.h>

enum { BITS_KEPT = 30 };

/* Centres the points and rounds them, so that those which differ only by the order of a sum are
 * equal, and so are their distances. The factor keeps round data off the edge of a power of 2. */
static void round_points(grouping *job) {
    double largest = 0;
    for (size_t k = 0; k < job->dimensions; k++) {
        double *values = job->points + k * job->stride, mean = 0;
        for (size_t i = 0; i < job->count; i++)
            mean += values[i] / (double)job->count;
        for (size_t i = 0; i < job->count; i++)
            largest = fmax(largest, fabs(values[i] -= mean));
    }
    double grain = largest > 0 ? ldexp(1, ilogb(M_PI * largest) - BITS_KEPT) : 0;
    for (size_t at = 0; grain > 0 && at < job->dimensions * job->stride; at++)
        job->points[at] = grain * rint(job->points[at] / grain);
}

static int by_coordinates(const void *a, const void *b) {
    const ranked_point *left = a, *right = b;
    const grouping *job = left->job;
    for (size_t k = 0; k < job->dimensions; k++) {
        const double *values = job->points + k * job->stride;
        if (values[left->number] != values[right->number])
            return values[left->number] < values[right->number] ? -1 : 1;
    }
    return (left->number > right->number) - (left->number < right->number);
}

static void arrange(const grouping *job, const ranked_point *order, double *values) {
    memcpy(job->before, values, job->count * sizeof *values);
    for (size_t i = 0; i < job->count; i++)
        values[i] = job->before[order[i].number];
}

scce_status grouping_find_in_order(grouping *job, ranked_point *order, double bound) {
    round_points(job);
    if (!order)
        return grouping_find(job, bound);
    for (size_t i = 0; i < job->count; i++)
        order[i] = (ranked_point){job, i};
    qsort(order, job->count, sizeof *order, by_coordinates);
    for (size_t k = 0; k < job->dimensions; k++)
        arrange(job, order, job->points + k * job->stride);
    arrange(job, order, job->weights);
    scce_status status = grouping_find(job, bound);
    for (size_t i = 0; i < job->count; i++) {
        job->before[order[i].number] = job->weights[i];
        job->trial[order[i].number] = (double)job->labels[i];
    }
    for (size_t i = 0; i < job->count; i++) {
        job->weights[i] = job->before[i];
        job->labels[i] = (size_t)job->trial[i];
    }
    return status;
}
