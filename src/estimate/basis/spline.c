#include "estimate/basis/spline.h"

#include "base/memory.h"

#include <math.h>
#include <scce/scce.h>
#include <string.h>

enum { ORDER = 4, MOST_SPLINES = SCCE_MAX_KNOTS + ORDER, SEARCHED_AT_ONCE = 64 };

/* The inner B-spline, other than `taken`, whose Greville point is nearest the target. */
static size_t nearest_spline(const double *at, size_t splines, double target, size_t taken) {
    size_t best = 0;
    double least = INFINITY;
    for (size_t i = 1; i + 1 < splines; i++) {
        double distance = fabs(at[i + 1] + at[i + 2] + at[i + 3] - 3 * target);
        if (i != taken && distance < least) {
            least = distance;
            best = i;
        }
    }
    return best;
}

/* A cubic is fixed well by four points spread like Chebyshev's, so it stands in best for the
 * B-splines at the ends and quarters of the range. */
static void assign_columns(const double *at, size_t splines, size_t discard, size_t *columns) {
    double low = at[0], high = at[splines];
    size_t first = nearest_spline(at, splines, 0.75 * low + 0.25 * high, 0);
    size_t second = nearest_spline(at, splines, 0.25 * low + 0.75 * high, first);
    for (size_t i = 0, next = 0; i < splines; i++)
        columns[i] = i == 0 || i + 1 == splines || i == first || i == second ? discard : next++;
}

/* Binary searches side by side, so that none waits for its last step. */
static void find_intervals(const double *at, size_t knots, const double *x, size_t count,
                           size_t *intervals) {
    for (size_t t = 0; t < count; t++)
        intervals[t] = ORDER - 1;
    for (size_t left = knots + 1; left > 1; left -= left / 2)
        for (size_t t = 0; t < count; t++)
            intervals[t] += left / 2 * (x[t] >= at[intervals[t] + left / 2]);
}

/* The knots, with each end four times. */
static void list_knots(const spline *curve, double *at) {
    memcpy(at + ORDER, curve->knots, curve->count * sizeof *at);
    for (size_t i = 0; i < ORDER; i++) {
        at[i] = curve->low;
        at[ORDER + curve->count + i] = curve->high;
    }
}

/* What de Boor's recurrence needs of interval m: three knots on each side, and the spans between.
 */
typedef struct {
    double at[2 * (ORDER - 1)], inverse[ORDER + 2];
} interval;

static inline interval interval_at(const double *at, size_t m) {
    interval made;
    memcpy(made.at, at + m - 2, sizeof made.at);
    for (size_t width = 1, k = 0; width < ORDER; width++)
        for (size_t last = m + 1; last <= m + width; last++)
            made.inverse[k++] = 1 / (at[last] - at[last - width]);
    return made;
}

/* The recurrence, written out for the four cubics alive there. */
static inline void evaluate(const interval *within, double x, double *values) {
    const double *at = within->at, *inverse = within->inverse;
    double left1 = x - at[2], left2 = x - at[1], left3 = x - at[0];
    double right1 = at[3] - x, right2 = at[4] - x, right3 = at[5] - x;
    double a = right1 * inverse[0] * inverse[1], b = left1 * inverse[0] * inverse[2];
    double u = right1 * a * inverse[3], v = (left2 * a + right2 * b) * inverse[4];
    double w = left1 * b * inverse[5];
    values[0] = right1 * u;
    values[1] = left3 * u + right2 * v;
    values[2] = left2 * v + right3 * w;
    values[3] = left1 * w;
}

/* A counting sort of the rows by their piece. */
static void sort_rows(const size_t *intervals, size_t rows, band *out) {
    size_t *next = out->ends;
    memset(next, 0, out->pieces * sizeof *next);
    for (size_t t = 0; t < rows; t++)
        next[intervals[t] - (ORDER - 1)]++;
    for (size_t piece = 0, start = 0; piece < out->pieces; piece++) {
        size_t count = next[piece];
        next[piece] = start;
        start += count;
    }
    for (size_t t = 0; t < rows; t++)
        out->rows[next[intervals[t] - (ORDER - 1)]++].place = t;
}

void spline_band(const spline *curve, const double *x, size_t rows, size_t *pieces, band *out) {
    double at[MOST_SPLINES + ORDER], values[ORDER];
    list_knots(curve, at);
    find_intervals(at, curve->count, x, rows, pieces);
    sort_rows(pieces, rows, out);
    band_row *row = out->rows;
    for (size_t piece = 0; piece < out->pieces; piece++) {
        const interval within = interval_at(at, piece + ORDER - 1);
        for (const band_row *end = out->rows + out->ends[piece]; row < end; row++) {
            evaluate(&within, x[row->place], values);
            for (size_t k = 0; k < COUNT_OF(row->values); k++)
                row->values[k] = values[k];
        }
    }
}

void spline_fill(const spline *curve, const double *x, size_t rows, double *out, size_t stride,
                 size_t discard) {
    size_t columns[MOST_SPLINES], intervals[SEARCHED_AT_ONCE];
    double at[MOST_SPLINES + ORDER], values[ORDER];
    interval within[MOST_SPLINES];
    if (!curve->count)
        return;
    list_knots(curve, at);
    assign_columns(at, curve->count + ORDER, discard, columns);
    for (size_t m = ORDER - 1; m < curve->count + ORDER; m++)
        within[m] = interval_at(at, m);
    for (size_t t = 0; t < rows; t++, out += stride) {
        if (t % SEARCHED_AT_ONCE == 0)
            find_intervals(at, curve->count, x + t, smaller(rows - t, SEARCHED_AT_ONCE), intervals);
        size_t m = intervals[t % SEARCHED_AT_ONCE];
        evaluate(&within[m], x[t], values);
        UNROLLED for (size_t k = 0; k < ORDER; k++) {
            out[columns[m + 1 - ORDER + k]] = values[k];
        }
    }
}
