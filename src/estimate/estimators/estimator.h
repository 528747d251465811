/* An estimator is a constant descriptor, and an estimate is one at work on a panel. */
#ifndef SCCE_ESTIMATORS_ESTIMATOR_H
#define SCCE_ESTIMATORS_ESTIMATOR_H

#include "base/remarks.h"
#include "estimate/regression/workspace.h"
#include "options/options.h"

typedef struct {
    size_t units, periods, variables, factors;
    size_t patterns;      /* 0 counts as one */
    size_t outside;       /* further variables that are averaged */
    const int64_t *times; /* NULL if there are no gaps */
} panel_size;

/* Rough, for one panel. It sizes tasks and refuses giants; no result depends on it. */
typedef struct {
    double nanoseconds, bytes;
} work_cost;

/* The options that the generic code carries out for an estimator that lists them. */
#define PANEL_OPTIONS                                                                              \
    (OPTION_BIT(OPTION_COMMON) | OPTION_BIT(OPTION_TREND) | OPTION_BIT(OPTION_JACKKNIFE))
#define AVERAGE_OPTIONS (OPTION_BIT(OPTION_AVERAGES_OF) | OPTION_BIT(OPTION_AVERAGE_LAGS))

enum { MOST_COUNTS = 2 };

typedef struct estimate estimate;

typedef struct {
    const char *name, *label;
    option_set options;
    scce_pooling pooling;
    const char *basis;   /* its name in outputs, where no option gives it */
    const char *removes; /* from each unit's series, in messages */
    bool uses_averages;
    bool across_units; /* it removes something across units, so no unit has slopes of its own */
    bool keeps_unit_means, needs_balance, iterates;

    /* What it finds in the data, if anything, as the names of columns. */
    const char *counts[MOST_COUNTS];

    /* The degrees of freedom that it takes from each unit if nothing is tied. It applies where they
     * leave room for the slopes. */
    size_t (*columns)(const option_values *options, const panel_size *size);

    /* NULL, or likewise what it takes from each period. */
    size_t (*rows)(const option_values *options);
    work_cost (*cost)(const option_values *options, const panel_size *size);

    /* NULL, unless several names or options give the same numbers and should share their results.
     * It then stands for the name and for the options in `identified`. */
    hash (*identify)(hash panels, const option_values *options);
    option_set identified;

    /* Adds its regressions to the workspace and sets `result`. False without memory. */
    bool (*prepare)(estimate *subject);

    /* After each update of the workspace. NULL if solving `result` is all there is to do. */
    scce_status (*update)(estimate *subject);

    /* Only for an option that is left to the data: the number of choices, and the options that make
     * one of them by hand. */
    size_t (*choices)(const option_values *options, const panel_size *size);
    option_values (*chosen)(const option_values *options, size_t choice);

    /* NULL, or it tells the reader of a fit what happened. */
    void (*describe)(const estimate *subject, remarks *said);
} estimator;

struct estimate {
    const estimator *method;
    option_values options;
    workspace *work;    /* its view */
    regression *result; /* is what intervals examine */
    regression *answer; /* has the slopes: the result, or its jackknife */
    estimate **halves;  /* [choice][2], for the jackknife */
    regression *tested; /* by the linearity tests: the result, unless that depends on the data */
    size_t choice, choices_lost; /* the one made, and how many were not identified */
    size_t counts[MOST_COUNTS];
    regression *other_pooling;
    void *state;
};

/* Before the workspace is finished. NULL without memory. */
estimate *estimate_create(workspace *root, const estimator *method, const option_values *options);
scce_status estimate_update(estimate *subject);

/* Brings `other_pooling` up to date: the same regression, pooled the other way. */
scce_status estimate_pool_otherwise(estimate *subject);

/* These pass the descriptor only its own options. */
size_t estimator_columns(const estimator *method, const option_values *options,
                         const panel_size *size);
work_cost estimator_cost(const estimator *method, const option_values *options,
                         const panel_size *size);

/* Whether a basis of that rank leaves degrees of freedom for the slopes of a balanced panel. */
bool estimator_has_room(const estimator *method, const option_values *options,
                        const panel_size *size, size_t rank);

/* How many of its counts depend on the data. */
static inline size_t estimator_counts(const estimator *method, const option_values *options) {
    bool given = option_used(options, OPTION_FACTORS) && !options->automatic;
    return given ? 0 : (size_t)(method->counts[0] != NULL) + (method->counts[1] != NULL);
}

static inline bool estimator_keeps_unit_means(const estimator *method,
                                              const option_values *options) {
    return method->keeps_unit_means || (option_used(options, OPTION_EFFECTS) &&
                                        !(option_whole(options, OPTION_EFFECTS) & UNIT_EFFECTS));
}

/* The same for estimators that differ only in their pooling. */
hash estimator_identity(const estimator *method, const option_values *options, hash panels);

static inline const char *estimator_basis(const estimator *method, const option_values *options) {
    return option_used(options, OPTION_BASIS) ? options->words[OPTION_BASIS] : method->basis;
}

/* Such as "linear" or "2". NULL without memory. */
const char *estimator_choice_name(const estimator *method, const option_values *options,
                                  size_t choice, arena *memory);

/* Of the whole panel, whatever is in view. */
panel_size estimate_size(const estimate *subject);

static inline period_range estimator_periods(const option_values *options, const panel_size *size,
                                             sample_part part) {
    return periods_choose(size->times, size->periods, option_whole(options, OPTION_AVERAGE_LAGS),
                          part);
}

/* The periods of the shortest regression that these options ask for. */
static inline size_t estimator_fewest_periods(const option_values *options,
                                              const panel_size *size) {
    sample_part shortest = options->of[OPTION_JACKKNIFE] ? SECOND_HALF : WHOLE_SAMPLE;
    return estimator_periods(options, size, shortest).count;
}

/* What a sieve of a source becomes with the options' lags, observed factors and trend. */
viewed_basis estimator_viewed_basis(const option_values *options, const panel_size *size,
                                    basis_source source, sieve shape);

static inline size_t basis_columns(viewed_basis made) {
    return sieve_columns(made.shape, made.series);
}

/* Of one regression off it. */
work_cost projection_cost(viewed_basis made, const panel_size *size);

static inline double panel_values(const panel_size *size) {
    return (double)padded(size->units) * (double)size->periods * (double)size->variables;
}

#endif
