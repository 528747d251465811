/* An estimate is a built-in estimator at work on a panel. */
#ifndef SCCE_ESTIMATORS_ESTIMATE_H
#define SCCE_ESTIMATORS_ESTIMATE_H

#include "base/remarks.h"
#include "estimate/record/declaration.h"
#include "estimate/record/found_effects.h"
#include "estimate/regression/workspace.h"

enum { MOST_COUNTS = 2 };

typedef struct estimate estimate;

/* What a family of built-in estimators does. Each function sees only its estimator's options. */
typedef struct estimator_steps {
    bool keeps_unit_means, iterates;

    /* What it counts in the data, if anything. With `chosen`, that is the value of an option, and
     * is counted only where the option is left to the data. */
    const char *counts[MOST_COUNTS];

    /* The degrees of freedom that it takes from each unit if nothing is tied. It applies where they
     * leave room for the slopes. */
    size_t (*columns)(const option_values *options, const panel_size *size);

    /* NULL, or likewise what it takes from each period. */
    size_t (*rows)(const option_values *options);
    work_cost (*cost)(const option_values *options, const panel_size *size);

    /* NULL, unless the time depends on the data: the nanoseconds that an update would now take. */
    double (*foresee)(estimate *subject);

    /* NULL, unless several names or options give the same numbers and should share their results.
     * It then stands for the name and for the options in `identified`. */
    hash (*identify)(hash panels, const option_values *options);
    option_set identified;

    /* Adds its regressions to the workspace and sets `fitted`, and `reported` if that is another.
     * False without memory. */
    bool (*prepare)(estimate *subject);

    /* After each update of the workspace. NULL if solving `fitted` is all there is to do. */
    scce_status (*update)(estimate *subject);

    /* NULL, or [block][regressor]: each unit's share of the error in the slopes, for intervals of
     * about `critical` standard errors. False where the loss is flat. */
    bool (*influence)(const estimate *subject, double critical, lanes *out);

    /* NULL, or whether release 1.1.0 gave wrong numbers for that measure of it. */
    bool (*was_released_wrong)(const option_values *options, const measure *kind, size_t units);

    /* All that follow may be NULL. For an option that is left to the data: the options that make a
     * choice by hand, and the number of choices if each is to be tallied. */
    option_values (*chosen)(const option_values *options, size_t choice);
    size_t (*choices)(const option_values *options, const panel_size *size);

    /* These tell the reader of a fit what was removed, what happened, and why there is no estimate.
     * The last is false if it has no explanation of its own. */
    void (*caption)(const estimate *subject, const option_values *chosen, text *out);
    void (*describe)(const estimate *subject, const char *label, remarks *said);
    bool (*explain)(const estimate *subject, scce_status cause, text *out);

    /* Of a fit that is identified. Failure shows in `memory`. */
    void (*list_effects)(const estimate *subject, arena *memory, found_effects *out);
} estimator_steps;

struct estimate {
    const estimator *method;
    option_values options;
    workspace *work;      /* its view */
    regression *fitted;   /* is what intervals examine */
    regression *reported; /* has the slopes: the fitted one, or its correction */
    estimate **halves;    /* [choice][2], for the jackknife */
    regression *sieved;   /* for the linearity tests: the fitted one, unless the data choose that */
    size_t choice, choices_lost; /* the one made, and how many were not identified */
    size_t counts[MOST_COUNTS];
    regression *other_pooling;
    const estimate *resampled; /* in a bootstrap, the sample's own estimate */
    bool is_corrected;         /* by the estimator itself, which then keeps `reported` */
    void *state;
};

/* Before the workspace is finished. NULL without memory. */
estimate *estimate_create(workspace *root, const estimator *method, const option_values *options);
scce_status estimate_update(estimate *subject);

/* Brings `other_pooling` up to date: the same regression, pooled the other way. */
scce_status estimate_pool_otherwise(estimate *subject);

/* Whether a user will read it: it is of a fit, and is no resample. */
static inline bool estimate_is_of_fit(const estimate *subject) {
    return subject->work->root->is_of_fit && !subject->work->root->original;
}

/* Of the whole panel, whatever is in view. */
static inline panel_size estimate_size(const estimate *subject) {
    return input_size(&subject->work->input);
}

size_t estimator_columns(const estimator *method, const option_values *options,
                         const panel_size *size);
work_cost estimator_cost(const estimator *method, const option_values *options,
                         const panel_size *size);

/* The least rank of a basis that leaves no room for the slopes of a balanced panel. */
size_t estimator_rank_limit(const estimator *method, const option_values *options,
                            const panel_size *size);

/* What a sieve of a source becomes with the options' lags, observed factors and trend. */
viewed_basis estimator_viewed_basis(const option_values *options, const panel_size *size,
                                    basis_source source, sieve shape);

static inline size_t basis_columns(viewed_basis made) {
    return sieve_columns(made.shape, made.series);
}

/* Of one regression off it. */
work_cost projection_cost(viewed_basis made, const panel_size *size);

#endif
