/* The rows that a fit uses, in order of unit and then of time. */
#ifndef SCCE_SAMPLE_SAMPLE_H
#define SCCE_SAMPLE_SAMPLE_H

#include "base/remarks.h"
#include "estimate/panel/lead_in.h"
#include "estimate/panel/unit_clusters.h"
#include "estimate/record/dynamics.h"
#include "fit/sample/selection.h"

/* One factor of a regressor that is a dummy, or a multiple of some. */
typedef struct {
    size_t variable, item; /* the latter is its place in --x, from 0 */
    const char *factor, *level;
} dummy_part;

/* Start with {0}. Variable 0 is the outcome. After the model's variables come those that are only
 * averaged, and then the common ones. */
typedef struct {
    const char *path, *unit_name, *time_name;
    size_t variables, outside, common;
    const char *names[MOST_FIT_VARIABLES];
    const char *items[MOST_FIT_VARIABLES]; /* as typed, which for a dummy is its factor */
    dummy_part *dummies;
    size_t dummy_count;
    uint32_t
        period_dummies; /* a bit for each regressor from a factor with a level for each period */
    bool differenced;
    bool has_holes; /* a row needs only one of the variables, and the others may be NaN */
    lag_pattern lags;
    uint32_t unaveraged; /* a bit for each variable of the model whose average does not enter */
    uint32_t uses_past;  /* likewise, of those that use the outcome's past but are no lag of it */

    steady_state steady;

    size_t rows_read, rows, units, periods;
    size_t *unit, *period;
    uint32_t *table_rows; /* where each came from, counting from 0 */
    double *values[MOST_FIT_VARIABLES];
    double noise[MOST_FIT_VARIABLES]; /* differences this small are rounding error */

    const char *cluster_name; /* NULL without --cluster */
    unit_clusters clusters;
    lead_in earlier; /* what --sample leaves to the lags of the averages */

    const char **unit_labels, **period_labels;
    int64_t *times;   /* by period */
    const char *step; /* between consecutive times */
    bool has_days;    /* the times are dates */
    arena memory;
} sample;

static inline size_t sample_averaged(const sample *chosen) {
    return chosen->variables + chosen->outside;
}

static inline size_t sample_series(const sample *chosen) {
    return sample_averaged(chosen) + chosen->common;
}

/* Whether a regressor is a lag of the outcome, or of the level that the outcome is the change in.
 */
static inline bool sample_is_dynamic(const sample *chosen) {
    return chosen->steady.level || dynamics_lags_outcome(&chosen->lags);
}

/* The periods between the first and the last that no unit has. */
static inline uint64_t sample_gaps(const sample *chosen) {
    return (uint64_t)(chosen->times[chosen->periods - 1] - chosen->times[0]) + 1 - chosen->periods;
}

/* Makes room for that many rows of its series. False without memory. */
bool sample_reserve(sample *chosen, size_t rows, arena *memory);

/* Whether variable v never changes within a unit; whether all units share it in each period. */
bool sample_is_constant(const sample *rows, size_t v);
bool sample_is_common(const sample *rows, size_t v);

/* The name of the first variable that has its bit set. */
static inline const char *sample_first_name(const sample *chosen, uint32_t variables) {
    size_t v = 0;
    while (!(variables >> v & 1))
        v++;
    return chosen->names[v];
}

#endif
