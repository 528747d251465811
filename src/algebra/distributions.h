/* Tail areas and critical values. */
#ifndef SCCE_ALGEBRA_DISTRIBUTIONS_H
#define SCCE_ALGEBRA_DISTRIBUTIONS_H

#include <math.h>
#include <stddef.h>

static inline double normal_upper(double z) {
    return erfc(z * M_SQRT1_2) / 2;
}

/* P(|X| > |statistic|) for Student's t, or for the normal law if `degrees` is 0. */
double two_sided_p_value(double statistic, double degrees);

/* P(X > statistic) for the F law of that many restrictions. If `degrees` is 0 it is the limit, a
 * chi-square over their number. */
double f_p_value(double statistic, size_t restrictions, double degrees);

/* The c with P(|X| < c) = level, for the normal law. */
double normal_critical(double level);

/* The same for Student's t on at least one degree of freedom, whole or not. `normal` is the normal
 * law's, which is where the search starts. */
double student_critical(double level, double normal, double degrees);

#endif
