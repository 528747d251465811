/* Which periods of a panel an estimate uses, and which series its basis is built on. */
#ifndef SCCE_REGRESSION_VIEW_H
#define SCCE_REGRESSION_VIEW_H

#include "estimate/basis/basis.h"
#include "estimate/panel/input.h"
#include "estimate/panel/window.h"

/* {0} is every period, and the averages of every variable. */
typedef struct {
    uint32_t left_out; /* a bit for each variable whose average does not enter */
    size_t lags;       /* of the averages */
    uint32_t common;   /* a bit for each factor that is observed */
    bool trend;
    sample_part part;
} panel_view;

/* What a basis is built on, beside a constant, the observed factors and a trend. */
typedef enum { ON_AVERAGES, ON_FACTORS, ON_NOTHING, BASIS_SOURCES } basis_source;

static inline bool view_equal(panel_view a, panel_view b) {
    return a.left_out == b.left_out && a.lags == b.lags && a.common == b.common &&
           a.trend == b.trend && a.part == b.part;
}

/* The source's own series come first, and only they can be curved. Then come their lags, the
 * observed factors and the trend. */
typedef struct {
    sieve shape;
    size_t series;
} viewed_basis;

/* `offered` is the number of the source's series, to which the bits of `linear_only` refer. */
viewed_basis view_basis(panel_view seen, basis_source source, size_t offered, sieve shape);

#endif
