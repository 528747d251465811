/* The half-panel jackknife (Dhaene and Jochmans 2015). */
#ifndef SCCE_REGRESSION_JACKKNIFE_H
#define SCCE_REGRESSION_JACKKNIFE_H

#include "estimate/regression/regression.h"

static inline double jackknife_of(double whole, double first, double second) {
    return 2 * whole - (first + second) / 2;
}

/* Gives `out`, a second regression of the whole sample, the corrected slopes. A mean group keeps
 * the units that have slopes in all three. */
scce_status jackknife_update(regression *out, const regression *whole, const regression *first,
                             const regression *second);

#endif
