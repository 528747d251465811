#include "estimate/factors/counting.h"

#include <math.h>

double counting_penalty(size_t units, size_t periods, size_t observations) {
    return (double)(units + periods) / (double)observations * log((double)smaller(units, periods));
}

static size_t by_information(const double *losses, size_t most, double penalty) {
    size_t chosen = 0;
    for (size_t r = 1; r <= most; r++)
        if (log(losses[r] / losses[chosen]) + penalty * (double)(r - chosen) < 0)
            chosen = r;
    return chosen;
}

/* Ahn and Horenstein's (2013). An eigenvalue is what one more factor takes from the loss, and a
 * mock one lets zero win. */
static size_t by_ratio(count_rule rule, const double *losses, size_t most, size_t shorter) {
    double mock = losses[0] / log((double)shorter), greatest = 0;
    size_t chosen = 0;
    for (size_t r = 0; r <= most; r++) {
        double own = r ? losses[r - 1] - losses[r] : mock, next = losses[r] - losses[r + 1];
        double ratio = rule == BY_EIGENVALUE_RATIO
                           ? own / next
                           : log1p(own / losses[r]) / log1p(next / losses[r + 1]);
        chosen = ratio > greatest ? r : chosen;
        greatest = fmax(ratio, greatest);
    }
    return chosen;
}

size_t counting_choose(count_rule rule, double *losses, size_t most, size_t units, size_t periods,
                       double noise) {
    for (size_t r = 0; r <= most + 1; r++)
        losses[r] = fmax(r ? fmin(losses[r], losses[r - 1]) : losses[r], noise);
    return rule == BY_INFORMATION
               ? by_information(losses, most, counting_penalty(units, periods, units * periods))
               : by_ratio(rule, losses, most, smaller(units, periods));
}
