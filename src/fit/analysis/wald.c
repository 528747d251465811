#include "fit/analysis/wald.h"

#include "algebra/distributions.h"

/* What is left of a restriction's variance, beside the sum of its terms', may be rounding. */
static const double least_variance_share = 1e-11;

static double covariance_of(const restriction *a, const restriction *b,
                            const slope_intervals *known, size_t size) {
    double sum = 0;
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j < size; j++)
            sum += a->weights[i] * known->covariance[i][j] * b->weights[j];
    return sum;
}

/* By Cholesky's factors of the restrictions' covariance. NaN if that is singular. */
static double chi_square(const hypothesis *tested, const fit_result *result, size_t size) {
    const slope_intervals *known = &result->intervals;
    double factors[SCCE_MAX_REGRESSORS][SCCE_MAX_REGRESSORS], gaps[SCCE_MAX_REGRESSORS], sum = 0;
    for (size_t i = 0; i < tested->count; i++) {
        const restriction *own = &tested->items[i];
        double gap = own->number, parts = 0, variance = covariance_of(own, own, known, size);
        for (size_t j = 0; j < size; j++) {
            gap += own->weights[j] * result->summary.slopes[j];
            parts += own->weights[j] * own->weights[j] * known->covariance[j][j];
        }
        for (size_t k = 0; k < i; k++) {
            double shared = covariance_of(own, &tested->items[k], known, size);
            for (size_t before = 0; before < k; before++)
                shared -= factors[i][before] * factors[k][before];
            factors[i][k] = shared / factors[k][k];
            variance -= factors[i][k] * factors[i][k];
            gap -= factors[i][k] * gaps[k];
        }
        if (!(variance > least_variance_share * parts))
            return NAN;
        factors[i][i] = sqrt(variance);
        gaps[i] = gap / factors[i][i];
        sum += gaps[i] * gaps[i];
    }
    return sum;
}

void wald_find(fit_analysis *analysis, fit_result *result) {
    const hypothesis *tested = &analysis->wald;
    size_t size = analysis->rows.variables - 1;
    if (!tested->count || isnan(result->intervals.se[0]))
        return;
    double statistic = chi_square(tested, result, size) / (double)tested->count, degrees = INFINITY;
    for (size_t i = 0; i < tested->count; i++)
        for (size_t j = 0; j < size; j++)
            if (tested->items[i].weights[j] != 0)
                degrees = fmin(degrees, result->intervals.degrees[j]);
    if (!isfinite(statistic)) {
        REMARK(&analysis->said, REMARK_FAILURE,
               "%s has no Wald test: the covariance of the %zu restriction%s is singular, as with "
               "too few "
               "units or clusters.",
               result->label, tested->count, plural(tested->count));
        return;
    }
    result->wald = (scce_test_result){statistic, f_p_value(statistic, tested->count, degrees)};
    result->wald_degrees = degrees;
}
