/* Pesaran's (2007) cross-sectionally augmented Dickey-Fuller regressions, eight at a time: of eight
 * units of a sample, or of one unit in eight draws from the null. */
#ifndef SCCE_INFERENCE_CADF_H
#define SCCE_INFERENCE_CADF_H

#include "estimate/inference/tested_series.h"

/* Rows of a group that follow each other in time. */
typedef struct {
    size_t first, count;
} row_run;

typedef struct {
    size_t lags;
    bool trend;
    const int64_t *times;
    size_t periods;

    const series_group *group; /* in use */
    row_run *runs;
    size_t run_count, rows; /* of its regressions */

    lanes *steps; /* [row], for the caller to fill: the change since the row before, or 0 */
    lanes *levels, *matrix, *moments;
    lanes *mean_steps, *mean_levels; /* [period] */
    double *counts;                  /* likewise */
    lanes *sums;                     /* [row]: of the steps of the group's units so far */
} cadf;

/* Failure shows in `memory`. */
void cadf_init(cadf *model, arena *memory, const scce_panel *panel, size_t lags, bool trend);

/* The periods between a row of the group in use and the one before. */
static inline double cadf_gap(const cadf *model, size_t row) {
    const size_t *periods = model->group->periods;
    return (double)((uint64_t)model->times[periods[row]] -
                    (uint64_t)model->times[periods[row - 1]]);
}

void cadf_use_group(cadf *model, const series_group *group);

/* The averages come first. Start; for each group add its units' steps and fold; finish. With
 * `of_units` the lanes are units, and otherwise each has its own averages. */
void cadf_start_averages(cadf *model);
void cadf_add_steps(cadf *model);
void cadf_fold_group(cadf *model);
void cadf_finish_averages(cadf *model, bool of_units);

/* Then for each group. False if it has too few periods. */
bool cadf_set_averages(cadf *model);

/* The t ratios of the lagged level, from the steps; NaN where the regression is singular or exact.
 */
void cadf_ratios(cadf *model, lanes ratios);

#endif
