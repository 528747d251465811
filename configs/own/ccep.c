/* Pesaran's (2006) CCEP with errors clustered by unit, as a user's estimator. Build it with
 *     cc -O2 -shared -fPIC -Iinclude configs/own/ccep.c -lm -o configs/own/libccep.so */
#include <math.h>
#include <scce/estimator.h>
#include <stdlib.h>

enum { MOST = 16 };

static double dot(const double *a, const double *b, size_t count) {
    double sum = 0;
    for (size_t t = 0; t < count; t++)
        sum += a[t] * b[t];
    return sum;
}

/* Takes out of a series its part in some orthonormal columns. */
static void project(double *series, const double *columns, size_t count, size_t periods) {
    for (const double *column = columns; column < columns + count * periods; column += periods) {
        double along = dot(series, column, periods);
        for (size_t t = 0; t < periods; t++)
            series[t] -= along * column[t];
    }
}

/* Fills z[variable][unit][period], with y last, and leaves it off the constant and the averages. */
static void remove_averages(const scce_call *call, double *z, double *basis) {
    size_t periods = call->periods, k = call->regressors, size = call->units * periods;
    for (size_t at = 0; at < size; at++)
        for (size_t j = 0; j <= k; j++) {
            z[j * size + at] = j < k ? call->x[at * k + j] : call->y[at];
            basis[(j + 1) * periods + at % periods] += z[j * size + at];
            basis[at % periods] = 1;
        }
    for (size_t c = 0; c < k + 2; c++) {
        double *column = basis + c * periods;
        project(column, basis, c, periods);
        double length = sqrt(dot(column, column, periods));
        for (size_t t = 0; t < periods; t++)
            column[t] /= length;
    }
    for (size_t series = 0; series < (k + 1) * call->units; series++)
        project(z + series * periods, basis, k + 2, periods);
}

/* In place, by Gauss and Jordan's elimination. */
static void invert(double a[MOST][MOST], size_t k) {
    for (size_t p = 0; p < k; p++) {
        double pivot = a[p][p];
        a[p][p] = 1;
        for (size_t j = 0; j < k; j++)
            a[p][j] /= pivot;
        for (size_t i = 0; i < k; i++) {
            double times = i == p ? 0 : a[i][p];
            a[i][p] -= times;
            for (size_t j = 0; j < k; j++)
                a[i][j] -= times * a[p][j];
        }
    }
}

static void regress(const scce_call *call, double *z, scce_answer *answer) {
    size_t n = call->units, periods = call->periods, k = call->regressors, size = n * periods;
    double inverse[MOST][MOST], scores[MOST], variances[MOST] = {0}, *y = z + k * size;
    for (size_t j = 0; j < k; j++) {
        scores[j] = dot(z + j * size, y, size);
        for (size_t l = 0; l < k; l++)
            inverse[j][l] = dot(z + j * size, z + l * size, size);
    }
    invert(inverse, k);
    for (size_t j = 0; j < k; j++) {
        answer->estimate[j] = dot(inverse[j], scores, k);
        for (size_t at = 0; at < size; at++)
            y[at] -= answer->estimate[j] * z[j * size + at];
    }
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < k; j++)
            scores[j] = dot(z + j * size + i * periods, y + i * periods, periods);
        for (size_t j = 0; j < k; j++)
            variances[j] += pow(dot(inverse[j], scores, k), 2);
    }
    for (size_t j = 0; j < k; j++) {
        answer->se[j] = sqrt(variances[j] * (double)n / (double)(n - 1));
        answer->df[j] = (double)(n - 1);
    }
}

int estimate(const scce_call *call, scce_answer *answer) {
    size_t values = (call->regressors + 1) * call->units * call->periods;
    double *z = calloc(values + (call->regressors + 2) * call->periods, sizeof *z);
    if (!z) {
        answer->message = "out of memory";
        return 1;
    }
    remove_averages(call, z, z + values);
    regress(call, z, answer);
    free(z);
    return 0;
}
