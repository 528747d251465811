/* The rows that a fit uses, in order of unit and then of time. */
#ifndef SCCE_SAMPLE_SAMPLE_H
#define SCCE_SAMPLE_SAMPLE_H

#include "base/remarks.h"
#include "estimate/record/dynamics.h"
#include "fit/sample/selection.h"

/* Start with {0}. Variable 0 is the outcome. After the model's variables come those that are only
 * averaged, and then the common ones. */
typedef struct {
    const char *path, *unit_name, *time_name;
    size_t variables, outside, common;
    const char *names[MOST_FIT_VARIABLES];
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

/* The periods between the first and the last that no unit has. */
static inline uint64_t sample_gaps(const sample *chosen) {
    return (uint64_t)(chosen->times[chosen->periods - 1] - chosen->times[0]) + 1 - chosen->periods;
}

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
