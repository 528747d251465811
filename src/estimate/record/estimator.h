/* Estimators and measures as everything outside `estimate` knows them: constant descriptors. */
#ifndef SCCE_RECORD_ESTIMATOR_H
#define SCCE_RECORD_ESTIMATOR_H

#include "estimate/record/model.h"

/* Rough, for one panel. It orders tasks and refuses giants; no result depends on it. */
typedef struct {
    double nanoseconds, bytes;
} work_cost;

typedef struct {
    const char *const *names;
    const double *values;
    size_t count;
} named_numbers;

typedef struct estimator estimator;
typedef struct declaration declaration;
typedef struct declaration_request declaration_request;
typedef struct outcome outcome;
typedef struct panel_pile panel_pile;

/* What a measure is about. Estimators that differ only in their pooling have one basis. */
typedef enum { OF_ESTIMATE, OF_BASIS, OF_PANEL } measure_subject;

/* An interval or a test. */
typedef struct {
    const char *name;
    bool is_test;
    bool on_request; /* a fit runs it only if it is asked to */
    bool needs_balance;
    measure_subject subject;
    option_set options;
    bool resamples; /* it needs a seed, some resamples may fail, and any estimator can have it */
    bool takes_clusters; /* of several units */
    bool finds_degrees;  /* its degrees of freedom depend on the data, so outputs show them */

    /* Of a test: its row in a fit's table, its column in a sweep if any, its name in notes, and
     * what its null says. */
    const char *label, *short_label, *family, *hypothesis;

    /* All that follow may be NULL. */
    bool (*applies)(const estimator *method); /* to a built-in one */
    work_cost (*cost)(const estimator *method, const option_values *options,
                      const panel_size *size);

    /* Appends a note for the reader of a fit. */
    void (*describe)(const estimator *method, const option_values *options, uint64_t seed,
                     text *out);

    const struct measure_steps *steps; /* NULL if the estimator itself supplies the numbers */
} measure;

/* One that is not built in needs only a name, a label, `declare` and `estimate`. */
struct estimator {
    const char *name, *label;

    /* Completes a declaration whose method and options are set. */
    bool (*declare)(const declaration_request *asked, arena *memory, declaration *out,
                    problem *why);

    /* Fills an outcome for each panel of the pile. False if it cannot go on at all. */
    bool (*estimate)(const panel_pile *pile, outcome *found, problem *why);

    named_numbers parameters;       /* with their defaults; an experiment may vary them */
    const measure *const *measures; /* that its outcomes supply; NULL, or it ends with NULL */
    size_t pile_values;             /* if it wants larger piles than the usual */

    /* The rest is about the built-in ones. */
    const struct estimator_steps *steps;
    option_set options;
    scce_pooling pooling;
    const char *basis;            /* its name in outputs, where no option gives it */
    const char *removes;          /* from each unit's series, in messages */
    const char *usual_interval;   /* in a fit; NULL for that of its pooling */
    const estimator *as_released; /* NULL, or as it was in release 1.1.0, with fewer options */
    bool uses_averages, needs_balance;
    bool across_units; /* it removes something across units, so no unit has slopes of its own */
};

/* The intervals that an estimator computes itself. */
extern const measure own_measure;

/* An `applies` for several measures. */
bool measure_needs_pooled(const estimator *method);

static inline bool estimator_has_sieve(const estimator *method) {
    return method->options & OPTION_BIT(OPTION_BASIS);
}

static inline const char *estimator_basis(const estimator *method, const option_values *options) {
    return option_used(options, OPTION_BASIS) ? options->words[OPTION_BASIS] : method->basis;
}

#endif
