#include "algebra/patches.h"

#include <math.h>

static patch_boxes make_boxes(arena *memory, size_t count, size_t dimensions) {
    size_t stride = padded(count);
    return (patch_boxes){.count = count,
                         .stride = stride,
                         .edges = ARENA_NEW(memory, double, 2 * dimensions * stride),
                         .reaches = ARENA_NEW(memory, double, stride),
                         .patches = ARENA_NEW(memory, size_t, count)};
}

void patches_init(patches *job, arena *memory, nearness plain, size_t count, size_t most) {
    size_t dimensions = plain.dimensions, number = (count + PATCH_POINTS - 1) / PATCH_POINTS;
    size_t room = number * PATCH_POINTS;
    *job = (patches){.plain = plain,
                     .count = count,
                     .members = ARENA_NEW(memory, size_t, room),
                     .sorted = {.dimensions = dimensions,
                                .points = ARENA_NEW(memory, double, dimensions *room),
                                .distances = ARENA_NEW(memory, double, room),
                                .labels = ARENA_NEW(memory, double, room),
                                .is_changed = ARENA_NEW(memory, bool, number)},
                     .all = make_boxes(memory, number, dimensions),
                     .loosened = make_boxes(memory, number, dimensions),
                     .centres = ARENA_NEW(memory, double, most *dimensions),
                     .has_moved = ARENA_NEW(memory, bool, most)};
    job->sorted.reaches = job->all.reaches;
}

static void find_range(const double *values, const size_t *members, size_t count, double *low,
                       double *high) {
    *low = *high = values[members[0]];
    for (size_t i = 1; i < count; i++) {
        *low = fmin(*low, values[members[i]]);
        *high = fmax(*high, values[members[i]]);
    }
}

/* Hoare's selection: no member before `wanted` has a greater value than any from it on. */
static void split_at(const double *values, size_t *members, ptrdiff_t count, ptrdiff_t wanted) {
    for (ptrdiff_t first = 0, last = count - 1; first < last;) {
        double pivot = values[members[wanted]];
        ptrdiff_t i = first, j = last;
        while (i <= j) {
            while (values[members[i]] < pivot)
                i++;
            while (pivot < values[members[j]])
                j--;
            if (i <= j) {
                size_t member = members[i];
                members[i++] = members[j];
                members[j--] = member;
            }
        }
        first = j < wanted ? i : first;
        last = wanted < i ? j : last;
    }
}

/* Halves them across their widest dimension, again and again. */
static void divide(const nearness *plain, size_t *members, size_t count) {
    if (count <= PATCH_POINTS)
        return;
    const double *widest = plain->points;
    double greatest = 0, low, high;
    for (size_t k = 0; k < plain->dimensions; k++) {
        find_range(plain->points + k * plain->stride, members, count, &low, &high);
        widest = high - low > greatest ? plain->points + k * plain->stride : widest;
        greatest = fmax(high - low, greatest);
    }
    size_t half = (count + PATCH_POINTS - 1) / PATCH_POINTS / 2 * PATCH_POINTS;
    split_at(widest, members, (ptrdiff_t)count, (ptrdiff_t)half);
    divide(plain, members, half);
    divide(plain, members + half, count - half);
}

void patches_sort(patches *job) {
    const nearness *plain = &job->plain;
    for (size_t i = 0; i < job->count; i++)
        job->members[i] = i;
    divide(plain, job->members, job->count);
    for (size_t i = job->count; i % PATCH_POINTS; i++)
        job->members[i] = job->members[i - 1];
    double *out = job->sorted.points;
    for (size_t patch = 0; patch < job->all.count; patch++) {
        const size_t *members = job->members + patch * PATCH_POINTS;
        job->all.patches[patch] = patch;
        for (size_t k = 0; k < plain->dimensions; k++) {
            const double *values = plain->points + k * plain->stride;
            double *low = job->all.edges + 2 * k * job->all.stride + patch;
            find_range(values, members, PATCH_POINTS, low, low + job->all.stride);
            for (size_t i = 0; i < PATCH_POINTS; i++)
                *out++ = values[members[i]];
        }
    }
}

static void offer_centre(patches *job, size_t centre, const patch_boxes *boxes) {
    job->sorted.number = centre;
    job->sorted.centre = job->plain.centres + centre * job->plain.dimensions;
    kernels_chosen()->offer(&job->sorted, boxes);
}

static void publish_changes(patches *job) {
    bool *flags = job->sorted.is_changed, *end = flags + job->all.count;
    for (bool *at = flags; (at = memchr(at, true, (size_t)(end - at))); *at++ = false)
        for (size_t i = (size_t)(at - flags) * PATCH_POINTS, n = 0; n < PATCH_POINTS; n++, i++) {
            job->plain.distances[job->members[i]] = job->sorted.distances[i];
            job->plain.labels[job->members[i]] = job->sorted.labels[i];
        }
}

/* Returns whether the centre is not where it was last seen. */
static bool see_centre(patches *job, size_t centre) {
    size_t dimensions = job->plain.dimensions;
    bool has_moved = false;
    for (size_t at = centre * dimensions; at < (centre + 1) * dimensions; at++) {
        has_moved |= job->centres[at] != job->plain.centres[at];
        job->centres[at] = job->plain.centres[at];
    }
    return has_moved;
}

void patches_add_centre(patches *job, size_t centre) {
    for (size_t i = 0; !centre && i < job->all.count * PATCH_POINTS; i++) {
        job->sorted.distances[i] = job->all.reaches[i / PATCH_POINTS] = INFINITY;
        job->sorted.labels[i] = 0;
    }
    see_centre(job, centre);
    offer_centre(job, centre, &job->all);
    publish_changes(job);
}

static bool has_moved_centre(const patches *job, size_t patch) {
    const double *labels = job->sorted.labels + patch * PATCH_POINTS;
    bool found = false;
    for (size_t i = 0; i < PATCH_POINTS; i++)
        found |= job->has_moved[(int)labels[i]];
    return found;
}

/* Measures a patch's points against their own centres. Returns the greatest distance that has
 * grown, or 0. */
static double measure_again(patches *job, size_t patch) {
    size_t dimensions = job->plain.dimensions;
    const double *points = job->sorted.points + patch * dimensions * PATCH_POINTS;
    const double *labels = job->sorted.labels + patch * PATCH_POINTS;
    double *distances = job->sorted.distances + patch * PATCH_POINTS, grown = 0;
    for (size_t i = 0; i < PATCH_POINTS; i++) {
        const double *centre = job->centres + (size_t)(int)labels[i] * dimensions;
        double distance = 0;
        for (size_t k = 0; k < dimensions; k++) {
            double gap = points[k * PATCH_POINTS + i] - centre[k];
            distance += gap * gap;
        }
        double own = distance * (distance > distances[i]);
        grown = own > grown ? own : grown;
        distances[i] = distance;
    }
    job->sorted.is_changed[patch] = true;
    return grown;
}

static void loosen(patches *job, size_t patch, double reach) {
    patch_boxes *all = &job->all, *loosened = &job->loosened;
    size_t place = loosened->count++;
    for (size_t edge = 0; edge < 2 * job->plain.dimensions; edge++)
        loosened->edges[edge * all->stride + place] = all->edges[edge * all->stride + patch];
    loosened->patches[place] = patch;
    loosened->reaches[place] = reach;
    all->reaches[patch] = reach > all->reaches[patch] ? reach : all->reaches[patch];
}

/* A centre that has stayed can win only a point whose own has moved away. */
void patches_follow_centres(patches *job, size_t centres) {
    for (size_t centre = 0; centre < centres; centre++)
        job->has_moved[centre] = see_centre(job, centre);
    job->loosened.count = 0;
    for (size_t patch = 0; patch < job->all.count; patch++) {
        double reach = has_moved_centre(job, patch) ? measure_again(job, patch) : 0;
        if (reach > 0)
            loosen(job, patch, reach);
    }
    for (size_t centre = 0; centre < centres; centre++)
        offer_centre(job, centre, job->has_moved[centre] ? &job->all : &job->loosened);
    publish_changes(job);
}
