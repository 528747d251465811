#include "algebra/tridiagonal.h"

#include <math.h>

/* The search for one eigenvalue, which lies between `low` and `high`. */
typedef struct {
    double low, high;
    double next; /* where the iteration goes, or NaN if the bracket is to be cut */
    double step; /* the length of the iteration's last */
    bool is_found;
} bracket;

typedef struct {
    const tridiagonal *matrix;
    size_t first, count;
    double tolerance;
    bracket of[MOST_PROBES];
    probes at;
    size_t owners[MOST_PROBES];
} hunt;

/* The eigenvalues of one bracket cut it into equal parts. Returns the number of shifts. */
static size_t place_shifts(hunt *job) {
    size_t placed = 0;
    for (size_t r = 0, start = 0, end = 0; r < job->count; r++) {
        const bracket *own = &job->of[r];
        if (r == end)
            for (start = r, end = r + 1; end < job->count && job->of[end].low == own->low;)
                end++;
        if (own->is_found)
            continue;
        job->owners[placed] = r;
        job->at.shifts[placed++] = own->next > own->low && own->next < own->high
                                       ? own->next
                                       : own->high - (own->high - own->low) *
                                                         (double)(int)(r - start + 1) /
                                                         (double)(int)(end - start + 1);
    }
    return placed;
}

/* Laguerre's step toward the nearest eigenvalue above the shift, or below it, never passes that. It
 * is far better than Newton's, so where the two agree it is exact. */
static void take_step(hunt *job, size_t k, bool rises) {
    bracket *own = &job->of[job->owners[k]];
    double n = (double)(int)job->matrix->size, sum = job->at.sums[k];
    double root = sqrt((n - 1) * (n * job->at.squares[k] - sum * sum));
    double step = n / ((rises ? root : -root) - sum), next = job->at.shifts[k] + step;
    own->is_found = step * sum < 0 && fabs(step * sum + 1) <= job->tolerance * fabs(sum);
    if (own->is_found || fabs(step) < own->step / 2) {
        own->next = next;
        own->step = fabs(step);
    } else {
        own->step = INFINITY;
    }
}

static void learn(hunt *job, size_t k) {
    size_t above = job->matrix->size - (size_t)(int)job->at.below[k], r = job->owners[k];
    size_t among = smaller(above - smaller(above, job->first), job->count);
    double shift = job->at.shifts[k];
    if (among && job->of[among - 1].low < shift)
        job->of[among - 1].low = shift;
    if (among < job->count && job->of[among].high > shift)
        job->of[among].high = shift;
    job->of[r].next = NAN;
    if (above == job->first + r || above == job->first + r + 1)
        take_step(job, k, above > job->first + r);
}

/* What bounds one eigenvalue bounds those beyond it. */
static void share_bounds(hunt *job) {
    bracket *of = job->of;
    for (size_t r = 1, s = job->count - 1; r < job->count; r++, s--) {
        of[r].high = of[r - 1].high < of[r].high ? of[r - 1].high : of[r].high;
        of[s - 1].low = of[s].low > of[s - 1].low ? of[s].low : of[s - 1].low;
    }
    for (bracket *own = of; own < of + job->count; own++)
        if (!own->is_found && !(own->high - own->low > 4 * job->tolerance)) {
            own->is_found = true;
            own->next = (own->low + own->high) / 2;
        }
}

void tridiagonal_values(const tridiagonal *matrix, double trace, size_t count, double *values) {
    for (size_t first = 0; first < count; first += MOST_PROBES) {
        hunt job = {.matrix = matrix,
                    .first = first,
                    .count = smaller(MOST_PROBES, count - first),
                    .tolerance = 0x1p-52 * trace};
        for (size_t r = 0; r < job.count; r++)
            job.of[r] = (bracket){-0.01 * trace, 1.01 * trace, NAN, INFINITY, false};
        for (size_t placed; (placed = place_shifts(&job));) {
            kernels_chosen()->probe(matrix, &job.at, placed);
            for (size_t k = 0; k < placed; k++)
                learn(&job, k);
            share_bounds(&job);
        }
        for (size_t r = 0; r < job.count; r++)
            values[first + r] = job.of[r].next;
    }
}
