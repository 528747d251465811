#include "algebra/distributions.h"

/* Bisection on the logarithm, which covers any level in the same number of steps. */
double normal_critical(double level) {
    double low = 1e-20, high = 1e20;
    for (int step = 0; step < 62; step++) {
        double middle = sqrt(low * high);
        if (2 * normal_upper(middle) > 1 - level)
            low = middle;
        else
            high = middle;
    }
    return high;
}

/* The incomplete beta function over x^a (1-x)^b / B(a, b), by the continued fraction of Abramowitz
 * and Stegun, 26.5.8. It ends when a step changes the last digit at most. */
static double beta_fraction(double x, double a, double b) {
    enum { MOST_TERMS = 1000 };
    double upper = 1, lower = 0, value = 1, change = 0;
    for (int term = 1; term < MOST_TERMS && fabs(change - 1) > 4e-16; term++) {
        double m = floor(term / 2.0), scale = x / ((a + term - 1) * (a + term));
        double d = scale * (term % 2 ? -(a + m) * (a + b + m) : m * (b - m));
        lower = 1 / (1 + d * lower);
        upper = 1 + d / upper;
        change = upper * lower;
        value *= change;
    }
    return 1 / (a * value);
}

/* Abramowitz and Stegun, 26.7.5. */
static double student_from_normal(double z, double degrees) {
    double s = z * z;
    double terms[] = {(s + 1) / 4, ((5 * s + 16) * s + 3) / 96,
                      (((3 * s + 19) * s + 17) * s - 15) / 384,
                      ((((79 * s + 776) * s + 1482) * s - 1920) * s - 945) / 92160};
    double sum = 0;
    for (size_t k = 4; k-- > 0;)
        sum = (sum + terms[k]) / degrees;
    return z * (1 + sum);
}

static double log_beta_of(double degrees) {
    int sign;
    return lgamma_r(degrees / 2, &sign) + log(M_PI) / 2 - lgamma_r(degrees / 2 + 0.5, &sign);
}

/* log P(|X| > t). `front` gets t times the density. */
static double log_tail_of(double t, double degrees, double log_beta, double *front) {
    double half = degrees / 2, ratio = t * t / degrees, x = 1 / (1 + ratio);
    *front = exp(-half * log1p(ratio) - log_beta) * sqrt(ratio * x);
    return x < (half + 1) / (half + 2.5) ? log(*front * beta_fraction(x, half, 0.5))
                                         : log1p(-*front * beta_fraction(ratio * x, 0.5, half));
}

double two_sided_p_value(double statistic, double degrees) {
    double front;
    return degrees > 0 ? exp(log_tail_of(statistic, degrees, log_beta_of(degrees), &front))
                       : 2 * normal_upper(fabs(statistic));
}

/* Abramowitz and Stegun, 26.4.4 and 26.4.5. */
static double chi_square_tail(double x, size_t degrees) {
    size_t is_odd = degrees % 2;
    double sum = is_odd ? 2 * normal_upper(sqrt(x)) : 0;
    double next = exp(-x / 2) * (is_odd ? sqrt(2 * x / M_PI) : 1);
    for (size_t k = 2 + is_odd; k <= degrees; k += 2) {
        sum += next;
        next *= x / (double)k;
    }
    return sum;
}

double f_p_value(double statistic, size_t restrictions, double degrees) {
    if (!(degrees > 0))
        return chi_square_tail(statistic * (double)restrictions, restrictions);
    int sign;
    double a = degrees / 2, b = (double)restrictions / 2, ratio = statistic * b / a,
           x = 1 / (1 + ratio);
    double front = exp(-a * log1p(ratio) + b * log(ratio * x) + lgamma_r(a + b, &sign) -
                       lgamma_r(a, &sign) - lgamma_r(b, &sign));
    return x < (a + 1) / (a + b + 2) ? front * beta_fraction(x, a, b)
                                     : 1 - front * beta_fraction(ratio * x, b, a);
}

/* Newton's method on log P(|X| > t) against log t, which is concave, so it cannot cycle. A step
 * under 1e-7 leaves an error of about its square. Past 1000 degrees the start is already exact. */
double student_critical(double level, double normal, double degrees) {
    enum { MOST_STEPS = 50 };
    double t = student_from_normal(normal, degrees), step = 1;
    if (degrees > 1000)
        return t;
    double log_beta = log_beta_of(degrees);
    for (int k = 0; k < MOST_STEPS && fabs(step) > 1e-7; k++) {
        double front, log_tail = log_tail_of(t, degrees, log_beta, &front);
        step = (log_tail - log1p(-level)) * exp(log_tail) / (2 * front);
        t *= exp(step);
    }
    return t;
}
