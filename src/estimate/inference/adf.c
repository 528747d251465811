/* The augmented Dickey-Fuller test with a constant. */
#include "algebra/distributions.h"
#include "estimate/inference/measurement.h"

#include <lapacke.h>
#include <scce/scce.h>

enum { SHORTEST_SERIES = 4, LONGEST_SERIES = 1000000 };

/* What is left of a column, as a share of the series' spread, below which it is rounding error. */
static const double negligible = 1e-9;

/* The differences on a constant, the lagged level and lagged differences. */
typedef struct {
    const double *series;
    size_t length, rows;
    double *matrix, *reflectors, *work;
} adf_model;

/* Leaves the R of a QR factorisation in `matrix`. The constant is column 0, the level is column
 * `level_at`, and the differences to be explained come last. */
static void factor(adf_model *model, size_t lags, size_t level_at) {
    size_t rows = model->rows = model->length - 1 - lags, columns = lags + 3;
    for (size_t row = 0; row < rows; row++) {
        const double *now = model->series + lags + 1 + row;
        model->matrix[row] = 1;
        model->matrix[level_at * rows + row] = now[-1];
        for (size_t lag = 1; lag <= lags; lag++)
            model->matrix[(lag + (lag >= level_at)) * rows + row] = *(now - lag) - *(now - lag - 1);
        model->matrix[(columns - 1) * rows + row] = now[0] - now[-1];
    }
    LAPACKE_dgeqr2_work(LAPACK_COL_MAJOR, (lapack_int)rows, (lapack_int)columns, model->matrix,
                        (lapack_int)rows, model->reflectors, model->work);
}

static double entry(const adf_model *model, size_t row, size_t column) {
    return model->matrix[column * model->rows + row];
}

/* The candidates are nested and share their rows, so one factorisation gives every sum of squares.
 * The search ends at a lag that the shorter ones explain. */
static size_t lags_by_bic(adf_model *model, size_t most) {
    factor(model, most, 1);
    double rows = (double)model->rows, lowest = INFINITY;
    size_t best = 0, last = most + 2;
    for (size_t lags = 0; lags <= most && fabs(entry(model, lags + 1, lags + 1)) > negligible;
         lags++) {
        double squares = 0;
        for (size_t row = lags + 2; row <= last; row++)
            squares += entry(model, row, last) * entry(model, row, last);
        double bic = rows * log(fmax(squares, negligible * negligible)) + (double)lags * log(rows);
        if (bic < lowest) {
            lowest = bic;
            best = lags;
        }
    }
    return best;
}

/* MacKinnon (1994), for one series and a constant. */
static double p_value(double tau) {
    if (tau < -18.83 || tau > 2.74)
        return tau > 0;
    return normal_upper(tau <= -1.61
                            ? -(2.1659 + tau * (1.4412 + tau * 0.038269))
                            : -(1.7339 + tau * (0.93202 + tau * (-0.12745 - tau * 0.010368))));
}

static scce_status standardise(const double *series, size_t length, double *out) {
    double spread = 0, largest = 0;
    for (size_t t = 0; t < length; t++) {
        out[t] = series[t] - series[0];
        if (!isfinite(out[t]))
            return SCCE_NOT_FINITE;
        spread = fmax(spread, fabs(out[t]));
        largest = fmax(largest, fabs(series[t]));
    }

    /* Such a spread is a few hundred roundings of the level. */
    if (spread <= 1e-13 * largest)
        return SCCE_NOT_APPLICABLE;
    for (size_t t = 0; t < length; t++)
        out[t] /= spread;
    return SCCE_OK;
}

static scce_status test_level(adf_model *model, size_t lags, scce_test_result *out) {
    size_t level = lags + 1, last = lags + 2;
    factor(model, lags, level);
    double pivot = entry(model, level, level), residual = fabs(entry(model, last, last));
    if (fabs(pivot) <= negligible)
        return SCCE_NOT_APPLICABLE;
    if (residual <= negligible)
        return SCCE_EXACT_FIT;
    out->statistic =
        copysign(sqrt((double)(model->rows - last)), pivot) * entry(model, level, last) / residual;
    out->p_value = p_value(out->statistic);
    return SCCE_OK;
}

scce_status scce_adf_test(const double *series, size_t length, scce_test_result *out,
                          size_t *lags) {
    if (!series || !out || !lags)
        return SCCE_BAD_ARGUMENT;
    *out = (scce_test_result){NAN, NAN};
    *lags = 0;
    if (length < SHORTEST_SERIES)
        return SCCE_TOO_FEW_PERIODS;
    if (length > LONGEST_SERIES)
        return SCCE_TOO_LARGE;

    /* Schwert's (1989) rule, less what would leave no degree of freedom. */
    size_t most = smaller((size_t)ceil(12 * pow((double)length / 100, 0.25)), length / 2 - 2);
    arena memory = {0};
    double *scaled = ARENA_NEW(&memory, double, length);
    adf_model model = {.series = scaled,
                       .length = length,
                       .matrix = ARENA_NEW(&memory, double, (most + 3) * length),
                       .reflectors = ARENA_NEW(&memory, double, most + 3),
                       .work = ARENA_NEW(&memory, double, most + 3)};
    scce_status status = memory.failed ? SCCE_NO_MEMORY : standardise(series, length, scaled);
    if (!status) {
        *lags = lags_by_bic(&model, most);
        status = test_level(&model, *lags, out);
    }
    arena_free(&memory);
    return status;
}

/* The panel's averages must be up to date. */
static scce_status test_average(measurement *job, size_t variable, scce_test_result *out) {
    const estimator_input *input = &job->work->input;
    size_t periods = input->panel->periods, lags;
    return scce_adf_test(input->means->series + variable * periods, periods, out, &lags);
}

const measure adf_measure = {.name = "adf",
                             .is_test = true,
                             .subject = OF_PANEL,
                             .hypothesis = "a unit root in the average",
                             .steps = &(const measure_steps){.test_panel = test_average}};
