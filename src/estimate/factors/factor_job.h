/* Least squares with interactive effects on one panel, and what its two routes have in common:
 * principal components where the panel is complete, and Newton's method where it has gaps. */
#ifndef SCCE_FACTORS_FACTOR_JOB_H
#define SCCE_FACTORS_FACTOR_JOB_H

#include "estimate/regression/workspace.h"

#include <math.h>

/* The definition has two starts. Those that follow are seeded. */
enum { START_LEAST_SQUARES, START_STRIPPED, DEFINED_STARTS };

typedef enum {
    END_SETTLED,
    END_MERGED,  /* it was bound for the minimum that is kept */
    END_LOST,    /* out of steps, or the factors absorb a regressor */
    END_RAN_OFF, /* the loss goes on falling as a slope grows without bound */
    END_NO_START
} descent_end;

/* The descent from one start. Only the slopes are in the data's units. */
typedef struct {
    descent_end end;
    double loss, noise; /* losses that differ by less than the noise are the same */
    double slopes[SCCE_MAX_REGRESSORS];
    size_t start, steps;
    double nanoseconds; /* rough, and from the steps rather than from a clock */
} attempt;

typedef struct factor_job factor_job;

typedef struct {
    /* Reads the source's panel. False if least squares has no solution. */
    bool (*load)(factor_job *job);

    /* With `may_merge`, it stops once it is bound for the minimum that is kept. */
    void (*descend)(factor_job *job, size_t count, size_t start, bool may_merge, attempt *out);

    /* Keeps the end of the last descent, for the two that follow. */
    void (*keep)(factor_job *job);

    /* What 0 to `count` factors leave of Y - Xb, with b as it is kept. */
    void (*spectrum)(factor_job *job, size_t count, double *losses);

    /* Fills the derived panel and the job's results. */
    void (*finish)(factor_job *job);

    /* These two come after the regression. The first gives half the second derivative of the least
     * loss by the slopes, and the units' scores, [block][regressor], scaled up for their leverage
     * on the factors. The second gives minus half its gradient once the slopes are changed. */
    void (*sensitivity)(factor_job *job, const regression *result, slope_matrix curvature,
                        lanes *scores);
    void (*pull)(factor_job *job, const double *change, double *out);

    size_t spare_starts; /* seeded ones that it takes unasked, unless the first two agree */
} factor_route;

struct factor_job {
    workspace *work; /* a derived one */
    bool of_units, of_periods;
    size_t most; /* factors */
    const factor_route *route;
    void *state;

    /* In the workspace's series, as orthonormal columns: those that are known, then the factors. */
    size_t known, count;
    size_t degrees_lost;
    bool overfills;   /* the fitted values in the gaps are far larger than the data */
    double *loadings; /* NULL unless they are wanted: [place][factor] */
};

static inline double *factor_series(const factor_job *job, size_t column) {
    return job->work->series[ON_NOTHING] + column * job->work->panel->periods;
}

/* What makes up for a residual's loss of variance. At a leverage of 1 there is no residual. */
static inline double leverage_weight(double leverage) {
    return leverage < 1 - 1e-9 ? 1 / sqrt(1 - leverage) : 0;
}

/* Lists the constant, the observed factors and the trend, as far as they are independent. */
void factor_list_known(factor_job *job);

/* Makes a series a unit vector at right angles to `count` others that precede it, or zero if they
 * span it. Returns which. */
bool series_orthonormalise(double *series, size_t periods, size_t count);

/* Copies the source's panel, with the level that the additive effects leave. */
void factor_copy_panel(const factor_job *job);

/* A seeded start, in regressors and residuals of length 1 about least squares. */
void factor_seeded_start(size_t start, size_t regressors, double *slopes);

#endif
