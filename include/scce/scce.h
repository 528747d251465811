/* libscce on plain arrays: the common correlated effects estimators. analysis.h reaches every
 * estimator and option by name.
 *
 * No function prints or exits. Every `free` accepts NULL. Distinct fits may be used from distinct
 * threads, and may share a panel. Start option structs from {0}. Zero stands for a default only
 * where a member names one: `knots`, `hac_lags` and `seed` are taken as given. */
#ifndef SCCE_SCCE_H
#define SCCE_SCCE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SCCE_VERSION "1.2.0"
#define SCCE_API __attribute__((visibility("default")))

enum { SCCE_MAX_REGRESSORS = 16, SCCE_MAX_KNOTS = 200, SCCE_MAX_DEGREE = 12 };

typedef enum {
    SCCE_OK = 0,
    SCCE_NO_MEMORY = 1,
    SCCE_BAD_ARGUMENT = 2,
    SCCE_DUPLICATE_ROW = 3,   /* two rows share a unit and a time */
    SCCE_NOT_FINITE = 4,      /* a value is NaN or infinite, or too large to square */
    SCCE_TOO_FEW_UNITS = 5,   /* an estimate needs two usable units, inference three */
    SCCE_TOO_FEW_PERIODS = 6, /* the basis leaves no residual degrees of freedom */
    SCCE_ABSORBED = 7,        /* the basis explains a regressor entirely */
    SCCE_COLLINEAR = 8,       /* off the basis, a regressor is a mix of earlier ones */
    SCCE_EXACT_FIT = 9,       /* the residuals are rounding noise */
    SCCE_NOT_APPLICABLE = 10, /* the method does not apply to this model or data */
    SCCE_TOO_LARGE = 11,      /* the work would take too long */
    SCCE_NOT_CONVERGED = 12,  /* an iteration did not settle */
    SCCE_INTERRUPTED = 13,    /* the caller asked to stop, or a user's function ran out of time */
    SCCE_RAISED = 14,         /* a user's function reported an error */
    SCCE_CRASHED = 15         /* a user's function ended its process */
} scce_status;

SCCE_API const char *scce_status_text(scce_status status);

/* Panels */

typedef struct scce_panel scce_panel;

/* Copies `rows` observations, in any order and with any gaps. Units are numbered from 0, and each
 * number up to the largest has a row. Consecutive periods differ by 1 in `time`. x[j][row] is
 * regressor j. */
SCCE_API scce_status scce_panel_create(scce_panel **panel, size_t rows, const size_t *unit,
                                       const int64_t *time, const double *y, size_t regressors,
                                       const double *const *x);
SCCE_API void scce_panel_free(scce_panel *panel);
SCCE_API size_t scce_panel_units(const scce_panel *panel);

/* The distinct times, ascending. */
SCCE_API size_t scce_panel_periods(const scce_panel *panel);
SCCE_API const int64_t *scce_panel_times(const scce_panel *panel);

/* Writes a cross-sectional average for each period. Variable 0 is y, and 1 + j is regressor j. */
SCCE_API scce_status scce_panel_averages(const scce_panel *panel, size_t variable, double *out);

/* Estimates */

/* SCCE is a spline or Hermite basis, pooled. CCEP and CCEMG use the linear basis. */
typedef enum { SCCE_SPLINE = 0, SCCE_HERMITE = 1, SCCE_LINEAR = 2 } scce_basis;
typedef enum { SCCE_POOLED = 0, SCCE_MEAN_GROUP = 1 } scce_pooling;

typedef struct {
    scce_basis basis;
    scce_pooling pooling;
    size_t knots;         /* interior knots J of a spline; see scce_default_knots */
    size_t degree;        /* of a Hermite basis; 3 by default */
    uint32_t linear_only; /* bit v keeps the average of variable v out of the nonlinear terms */
} scce_model;

/* floor(T^(1/4)). */
SCCE_API size_t scce_default_knots(size_t periods);

/* The rank of the basis when no averages are tied or collinear. */
SCCE_API size_t scce_model_columns(const scce_model *model, size_t regressors);

typedef struct scce_fit scce_fit;

/* The panel must outlive the fit. When the model is not identified (SCCE_TOO_FEW_UNITS to
 * SCCE_COLLINEAR) the fit is still made, for scce_fit_summary to say why. Always free it. */
SCCE_API scce_status scce_fit_create(scce_fit **fit, const scce_panel *panel,
                                     const scce_model *model);
SCCE_API void scce_fit_free(scce_fit *fit);

typedef struct {
    scce_status status;
    size_t culprit;                     /* the regressor, from 0, that is absorbed or collinear */
    size_t rank;                        /* of the basis over all periods */
    size_t units, observations;         /* in the estimate */
    size_t residual_degrees;            /* observations, less each unit's rank, less the slopes */
    double slopes[SCCE_MAX_REGRESSORS]; /* NaN unless the status is SCCE_OK */
} scce_summary;

SCCE_API const scce_summary *scce_fit_summary(const scce_fit *fit);

/* SCCE_OK if the unit is in the estimate; otherwise why it was left out. */
SCCE_API scce_status scce_fit_unit_status(const scce_fit *fit, size_t unit);

/* A unit's own slopes, or why it has none. Pooled fits give them too. */
SCCE_API scce_status scce_fit_unit_slopes(const scce_fit *fit, size_t unit, double *slopes);

/* M(y - Xb) for each row given to scce_panel_create, with the unit's own b in a mean-group fit.
 * Units left out get NaN. */
SCCE_API scce_status scce_fit_residuals(scce_fit *fit, double *residuals);

/* Inference */

/* Cluster and HAC errors apply to pooled fits only. */
typedef enum { SCCE_CLUSTER = 0, SCCE_HAC = 1, SCCE_BOOTSTRAP = 2, SCCE_PESARAN = 3 } scce_se;

typedef struct {
    scce_se method;
    double level;     /* 0.95 by default */
    size_t hac_lags;  /* taken as given; see scce_default_hac_lags */
    size_t resamples; /* 999 by default */
    uint64_t seed;
} scce_inference;

/* floor(4 (T/100)^(2/9)). */
SCCE_API size_t scce_default_hac_lags(size_t periods);

typedef struct {
    double se[SCCE_MAX_REGRESSORS], low[SCCE_MAX_REGRESSORS], high[SCCE_MAX_REGRESSORS];
    double covariance[SCCE_MAX_REGRESSORS][SCCE_MAX_REGRESSORS];
    size_t failed_resamples; /* not identified, so left out of the bootstrap interval */
} scce_intervals;

/* The bootstrap fails, with the resamples' cause, if fewer than half are identified. */
SCCE_API scce_status scce_fit_intervals(scce_fit *fit, const scce_inference *options,
                                        scce_intervals *out);

/* Tests */

/* The first two test linear factors against the fit's sieve. The third is Pesaran's CD test of the
 * fit's residuals. */
typedef enum { SCCE_TEST_SCORE = 0, SCCE_TEST_TIME_SHIFT = 1, SCCE_TEST_CD = 2 } scce_test;

typedef struct {
    double statistic, p_value;
} scce_test_result;

SCCE_API scce_status scce_fit_test(scce_fit *fit, scce_test test, scce_test_result *out);

/* The augmented Dickey-Fuller test of a series without gaps: a constant, lags chosen by BIC, and
 * MacKinnon's p-value. */
SCCE_API scce_status scce_adf_test(const double *series, size_t length, scce_test_result *out,
                                   size_t *lags);

#ifdef __cplusplus
}
#endif

#endif
