#include "algebra/k_means.h"

#include <math.h>

enum { MOST_PASSES = 2000, SUMMED_AT_ONCE = 4 };

/* Measured: patches pay from this many groups of this many points, in few dimensions. */
enum { PATCHED_GROUPS = 100, PATCHED_POINTS = 1000, PATCHED_DIMENSIONS = 5 };

static size_t sum_width(size_t dimensions) {
    return (dimensions / SUMMED_AT_ONCE + 1) * SUMMED_AT_ONCE;
}

static nearness centres_from(const grouping *job, size_t first, size_t end) {
    return (nearness){job->points, job->centres, job->dimensions, job->stride,
                      first,       end,          job->distances,  job->trial};
}

void grouping_init(grouping *job, arena *memory, size_t count, size_t dimensions, size_t most) {
    size_t stride = padded(count);
    *job = (grouping){.count = count,
                      .dimensions = dimensions,
                      .stride = stride,
                      .most = most,
                      .points = ARENA_NEW(memory, double, dimensions *stride),
                      .weights = ARENA_NEW(memory, double, stride),
                      .labels = ARENA_NEW(memory, size_t, count),
                      .centres = ARENA_NEW(memory, double, most *dimensions),
                      .sizes = ARENA_NEW(memory, double, most),
                      .distances = ARENA_NEW(memory, double, stride),
                      .trial = ARENA_NEW(memory, double, stride),
                      .before = ARENA_NEW(memory, double, stride),
                      .weighted = ARENA_NEW(memory, double, count *sum_width(dimensions)),
                      .sums = ARENA_NEW(memory, double, most *sum_width(dimensions))};
    if (count >= PATCHED_POINTS && dimensions <= PATCHED_DIMENSIONS)
        job->near = ARENA_NEW(memory, patches, 1);
    if (job->near)
        patches_init(job->near, memory, centres_from(job, 0, 0), count, most);
}

static void take_points(grouping *job) {
    size_t dimensions = job->dimensions, width = sum_width(dimensions);
    for (size_t i = 0; i < job->count; i++) {
        for (size_t k = 0; k < dimensions; k++)
            job->weighted[i * width + k] = job->weights[i] * job->points[k * job->stride + i];
        job->weighted[i * width + dimensions] = job->weights[i];
    }
    if (job->near)
        patches_sort(job->near);
}

static bool is_patched(const grouping *job, size_t groups) {
    return job->near && groups >= PATCHED_GROUPS;
}

static void assign_plainly(grouping *job, size_t first, size_t end) {
    nearness task = centres_from(job, first, end);
    kernels_chosen()->nearest(&task);
}

static double sum_of_squares(const grouping *job) {
    return kernels_chosen()->dot(job->distances, job->weights, job->stride / LANES);
}

/* The point at which the weighted distances, summed, pass a share of their total. */
static size_t point_at(grouping *job, double share) {
    const double *running = job->before;
    size_t rows = job->stride / LANES, row = 0;
    kernels_chosen()->running_dots(job->before, job->distances, job->weights, rows);
    double total = lanes_sum(running + (rows - 1) * LANES), left = share * total;
    for (size_t span = left < total ? rows : 0; span > 1; span -= span / 2)
        row += span / 2 * (lanes_sum(running + (row + span / 2 - 1) * LANES) <= left);
    left -= row ? lanes_sum(running + (row - 1) * LANES) : 0;
    size_t chosen = row * LANES;
    for (size_t i = chosen, end = i + LANES; i < end; i++) {
        double own = job->weights[i] * job->distances[i];
        chosen += (i - chosen) * ((own > 0) & (left >= 0));
        left -= own;
    }
    return chosen;
}

static void add_centre(grouping *job, size_t centre, bool by_patches, stream *source) {
    for (size_t i = 0; !centre && i < job->count; i++)
        job->distances[i] = 1;
    size_t chosen = point_at(job, stream_uniform(source));
    for (size_t k = 0; k < job->dimensions; k++)
        job->centres[centre * job->dimensions + k] = job->points[k * job->stride + chosen];
    if (by_patches)
        patches_add_centre(job->near, centre);
    else
        assign_plainly(job, centre, centre + 1);
}

/* An empty group keeps its centre. */
static void move_centres(grouping *job, size_t groups) {
    size_t dimensions = job->dimensions, width = sum_width(dimensions);
    memset(job->sums, 0, groups * width * sizeof(double));
    for (size_t first = 0; first < width; first += SUMMED_AT_ONCE) {
        const double *restrict own = job->weighted + first, *restrict labels = job->trial;
        double *restrict sums = job->sums + first;
        for (size_t i = 0, count = job->count; i < count; i++, own += width) {
            double *sum = sums + (size_t)(int)labels[i] * width;
            double added[SUMMED_AT_ONCE];
            UNROLLED for (size_t k = 0; k < SUMMED_AT_ONCE; k++) {
                added[k] = sum[k] + own[k];
            }
            memcpy(sum, added, sizeof added);
        }
    }
    for (size_t c = 0; c < groups; c++) {
        const double *sum = job->sums + c * width;
        for (size_t k = 0; sum[dimensions] > 0 && k < dimensions; k++)
            job->centres[c * dimensions + k] = sum[k] / sum[dimensions];
    }
}

typedef struct {
    double squares;
    bool converged;
    size_t passes;
} attempt;

static attempt run_start(grouping *job, size_t groups, size_t start) {
    stream source;
    stream_seed(&source, hash_word(hash_word(hash_text((hash){0, 0}, "k-means"), groups), start));
    for (size_t centre = 0; centre < groups; centre++)
        add_centre(job, centre, is_patched(job, groups), &source);
    double squares = sum_of_squares(job);
    for (size_t pass = 0; pass < MOST_PASSES; pass++) {
        double earlier = squares;
        memcpy(job->before, job->trial, job->count * sizeof(double));
        move_centres(job, groups);
        if (is_patched(job, groups))
            patches_follow_centres(job->near, groups);
        else
            assign_plainly(job, 0, groups);
        squares = sum_of_squares(job);
        if (!(squares < earlier) || !memcmp(job->before, job->trial, job->count * sizeof(double)))
            return (attempt){squares, true, pass + 1};
    }
    return (attempt){squares, false, MOST_PASSES};
}

/* The starts that have been run for one number of groups, and the first that did best. */
typedef struct {
    size_t groups, starts, best;
    double squares;
} contest;

/* Runs further starts, up to that many in all, until one is within the bound. */
static bool is_enough(grouping *job, contest *state, size_t starts, double bound) {
    while (state->starts < starts) {
        if (interruption_check(job->watch))
            return true;
        double squares = run_start(job, state->groups, state->starts).squares;
        if (!state->starts || squares < state->squares) {
            state->best = state->starts;
            state->squares = squares;
        }
        state->starts++;
        if (squares <= bound)
            return true;
    }
    return false;
}

/* One start for each number finds one that is enough, and all of them then try to do with less.
 * No groups if the most are not enough. */
static contest find_fewest(grouping *job, double bound) {
    contest low = {0}, high = {.groups = 1};
    while (!is_enough(job, &high, 1, bound)) {
        if (high.groups == job->most)
            return high.groups == job->count ? high : (contest){0};
        low = high;
        high = (contest){.groups = smaller(2 * high.groups, job->most)};
    }
    while (low.groups + 1 < high.groups) {
        contest middle = {.groups = (low.groups + high.groups) / 2};
        bool suffices = is_enough(job, &middle, 1, bound);
        *(suffices ? &high : &low) = middle;
    }

    /* One group has only one way to be. */
    while (low.groups && is_enough(job, &low, low.groups > 1 ? K_MEANS_STARTS : 1, bound)) {
        high = low;
        low = (contest){.groups = high.groups - 1};
    }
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
    do
        add_centre(job, groups++, job->near, &source);
    while (groups < job->most && sum_of_squares(job) > seeding_excess * bound);
    return groups;
}

double grouping_foresee(grouping *job, double bound) {
    take_points(job);
    size_t groups = guess_groups(job, bound);
    double g = (double)groups, passes = (double)run_start(job, groups, 0).passes;

    /* The bisection ends some way above the fewest, and all starts fail at one fewer still. */
    double starts =
        groups == job->most && groups < job->count ? 3 : 2 * K_MEANS_STARTS + 10 + g / 4;
    double pass = (double)job->dimensions * (is_patched(job, groups) ? 3 : 0.035 * g + 0.6);
    double seeding = is_patched(job, groups) ? 50 + 0.12 * g : 0.3 * g;
    return starts * ((double)job->count * (passes * pass + seeding) + 50 * g + 200);
}

scce_status grouping_find(grouping *job, double bound) {
    take_points(job);
    contest fewest = find_fewest(job, bound);
    if (fewest.groups > 1 && is_enough(job, &fewest, K_MEANS_STARTS, -INFINITY)) {
        job->groups = 1;
        memset(job->labels, 0, job->count * sizeof *job->labels);
        return SCCE_INTERRUPTED;
    }
    size_t groups = larger(fewest.groups, 1);
    bool converged = run_start(job, groups, fewest.best).converged;
    keep_labels(job, groups);
    return !fewest.groups ? SCCE_TOO_LARGE : converged ? SCCE_OK : SCCE_NOT_CONVERGED;
}
