#include "algebra/k_means.h"

#include <math.h>

enum { MOST_PASSES = 2000 };

void grouping_init(grouping *job, arena *memory, size_t count, size_t dimensions, size_t most) {
    size_t stride = padded(count);
    *job = (grouping){.count = count,
                      .dimensions = dimensions,
                      .stride = stride,
                      .most = most,
                      .points = ARENA_NEW(memory, double, dimensions *stride),
                      .weights = ARENA_NEW(memory, double, stride),
                      .labels = ARENA_NEW(memory, size_t, count),
                      .centres = ARENA_NEW(memory, double, 2 * most * dimensions),
                      .sizes = ARENA_NEW(memory, double, most),
                      .distances = ARENA_NEW(memory, double, stride),
                      .trial = ARENA_NEW(memory, double, stride),
                      .before = ARENA_NEW(memory, double, stride)};
}

/* Returns the sum of squares. */
static double assign(grouping *job, size_t first, size_t end) {
    const kernels *run = kernels_chosen();
    run->nearest(&(nearness){job->points, job->centres, job->dimensions, job->stride, first, end,
                             job->distances, job->trial});
    return run->dot(job->distances, job->weights, job->stride / LANES);
}

/* The point at which the weighted distances, summed, pass `share`. */
static size_t point_at(const grouping *job, double share) {
    size_t chosen = 0;
    for (size_t i = 0; i < job->count && share >= 0; i++) {
        double own = job->weights[i] * job->distances[i];
        chosen = own > 0 ? i : chosen;
        share -= own;
    }
    return chosen;
}

static double start_seeding(grouping *job) {
    double total = 0;
    for (size_t i = 0; i < job->count; i++) {
        job->distances[i] = 1;
        total += job->weights[i];
    }
    return total;
}

/* Takes the weighted distances' total, and returns it as the new centre leaves it. */
static double add_centre(grouping *job, size_t centre, double total, stream *source) {
    size_t chosen = point_at(job, stream_uniform(source) * total);
    for (size_t k = 0; k < job->dimensions; k++)
        job->centres[centre * job->dimensions + k] = job->points[k * job->stride + chosen];
    return assign(job, centre, centre + 1);
}

/* An empty group keeps its centre. */
static void move_centres(grouping *job, size_t groups) {
    size_t dimensions = job->dimensions;
    double *sums = job->centres + job->most * dimensions;
    memset(sums, 0, groups * dimensions * sizeof *sums);
    memset(job->sizes, 0, groups * sizeof *sums);
    for (size_t i = 0; i < job->count; i++) {
        size_t group = (size_t)(int)job->trial[i];
        job->sizes[group] += job->weights[i];
        for (size_t k = 0; k < dimensions; k++)
            sums[group * dimensions + k] += job->weights[i] * job->points[k * job->stride + i];
    }
    for (size_t c = 0; c < groups; c++)
        for (size_t k = 0; job->sizes[c] > 0 && k < dimensions; k++)
            job->centres[c * dimensions + k] = sums[c * dimensions + k] / job->sizes[c];
}

typedef struct {
    double squares;
    bool converged;
    size_t passes;
} attempt;

static attempt run_start(grouping *job, size_t groups, size_t start) {
    stream source;
    stream_seed(&source, hash_word(hash_word(hash_text((hash){0, 0}, "k-means"), groups), start));
    double squares = start_seeding(job);
    for (size_t centre = 0; centre < groups; centre++)
        squares = add_centre(job, centre, squares, &source);
    for (size_t pass = 0; pass < MOST_PASSES; pass++) {
        double earlier = squares;
        memcpy(job->before, job->trial, job->count * sizeof(double));
        move_centres(job, groups);
        squares = assign(job, 0, groups);
        if (!(squares < earlier) || !memcmp(job->before, job->trial, job->count * sizeof(double)))
            return (attempt){squares, true, pass + 1};
    }
    return (attempt){squares, false, MOST_PASSES};
}

static bool is_enough(grouping *job, size_t groups, size_t starts, double bound) {
    for (size_t start = 0; start < starts; start++)
        if (interruption_check(job->watch) || run_start(job, groups, start).squares <= bound)
            return true;
    return false;
}

/* One start for each number finds one that is enough, and all of them then try to do with less.
 * 0 if the most are not enough. */
static size_t find_fewest(grouping *job, double bound) {
    size_t low = 0, high = 1;
    while (!is_enough(job, high, 1, bound)) {
        if (high == job->most)
            return high == job->count ? high : 0;
        low = high;
        high = smaller(2 * high, job->most);
    }
    while (low + 1 < high) {
        size_t middle = (low + high) / 2;
        *(is_enough(job, middle, 1, bound) ? &high : &low) = middle;
    }
    while (high > 1 && is_enough(job, high - 1, K_MEANS_STARTS, bound))
        high--;
    return high;
}

/* Numbers the groups that have weight, and gives an absent point any of them. */
static void keep_labels(grouping *job, size_t groups) {
    memset(job->sizes, 0, groups * sizeof(double));
    job->groups = 0;
    for (size_t i = 0; i < job->count; i++) {
        double *number = &job->sizes[(size_t)job->trial[i]];
        if (job->weights[i] > 0 && *number == 0)
            *number = (double)++job->groups;
        job->labels[i] = job->weights[i] > 0 ? (size_t)*number - 1 : 0;
    }
}

/* Seeding alone leaves about this many times the squares that the iteration ends with. */
static const double seeding_excess = 1.5;

/* Each centre that seeding adds lowers the squares, so one run of it tells how many are enough. */
static size_t guess_groups(grouping *job, double bound) {
    stream source;
    size_t groups = 0;
    stream_seed(&source, hash_text((hash){0, 0}, "k-means"));
    for (double total = start_seeding(job);
         !groups || (groups < job->most && total > seeding_excess * bound); groups++)
        total = add_centre(job, groups, total, &source);
    return groups;
}

double grouping_foresee(grouping *job, double bound) {
    size_t groups = guess_groups(job, bound);
    double g = (double)groups, passes = (double)run_start(job, groups, 0).passes;

    /* The bisection ends some way above the fewest, and all starts fail at one fewer still. */
    double starts =
        groups == job->most && groups < job->count ? 3 : 2 * K_MEANS_STARTS + 10 + g / 4;
    double pass = (double)job->dimensions * (0.07 * g + 1.6);
    return starts * ((double)job->count * (passes * pass + g * 0.8) + 300);
}

scce_status grouping_find(grouping *job, double bound) {
    size_t fewest = find_fewest(job, bound), groups = larger(fewest, 1);
    attempt best = {INFINITY, false, 0};
    for (size_t start = 0; start < (groups > 1 ? K_MEANS_STARTS : 1); start++) {
        if (start && interruption_check(job->watch))
            return SCCE_INTERRUPTED;
        attempt found = run_start(job, groups, start);
        if (start && !(found.squares < best.squares))
            continue;
        best = found;
        keep_labels(job, groups);
    }
    return !fewest ? SCCE_TOO_LARGE : best.converged ? SCCE_OK : SCCE_NOT_CONVERGED;
}
