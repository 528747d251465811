#include "fit/analysis/rounding.h"

#include <math.h>

/* Sums of squares lose what is under about this share of their largest term's root. */
static const double visible_share = 1e-6;

bool rounding_swamps(const sample *rows) {
    const double *y = rows->values[0];
    double least = INFINITY, greatest = -INFINITY;
    for (size_t row = 0; row < rows->rows; row++) {
        least = y[row] < least ? y[row] : least;
        greatest = y[row] > greatest ? y[row] : greatest;
    }
    double visible = fmax(visible_share * (greatest - least), 1e5 * rows->noise[0]);
    size_t changes = 0, lost = 0;
    for (size_t row = 1; row < rows->rows; row++) {
        double change = rows->unit[row] == rows->unit[row - 1] ? fabs(y[row] - y[row - 1]) : 0;
        changes += change > 0;
        lost += change > 0 && change < visible;
    }
    return lost > 1 + changes / 20;
}

/* In an exact fit, a regressor that plays no part has a slope of pure rounding error. Its part of
 * y is then under 1e-11 of y, since a projection can cost five of the sixteen digits. */
void rounding_clear_slopes(const sample *rows, bool swamped, double *slopes) {
    for (size_t j = 0; j + 1 < rows->variables; j++)
        if (fabs(slopes[j]) * rows->noise[j + 1] < 1e-11 * rows->noise[0])
            slopes[j] = swamped ? NAN : 0;
}

const char *rounding_status_text(bool swamped, scce_status status) {
    return swamped && status == SCCE_EXACT_FIT
               ? "the outcome's largest values are so large that their rounding hides the residuals"
               : scce_status_text(status);
}
