/* Panels as plain arrays, as drawn, for an estimator that is not built in. */
#ifndef SCCE_RECORD_PILE_H
#define SCCE_RECORD_PILE_H

#include "base/interruption.h"
#include "estimate/record/declaration.h"

/* Unit i's value in period t is at offset + i * unit_step + t * period_step. A step is 0 where the
 * series does not vary. */
typedef struct {
    size_t offset, unit_step, period_step;
} series_place;

/* A panel is y, then x, then each of the declaration's inputs. */
struct panel_pile {
    const declaration *declared;
    size_t units, periods, regressors;
    size_t count, stride; /* panels, and doubles in each */
    double *values;       /* the estimator must leave them as they are */
    uint64_t *keys;       /* one for each panel, from which an estimator may seed its draws */
    interruption *watch;  /* once it happens, the outcomes are not looked at */
    struct pile_host *host;
};

/* Runs the estimators whose code is not the library's. */
typedef struct pile_host {
    bool (*estimate)(struct pile_host *host, const panel_pile *pile, outcome *found, problem *why);

    /* Why a call failed, for the first panel of the last pile that had each status. NULL if the
     * host has nothing to say. */
    const char *(*explain)(struct pile_host *host, scce_status cause);
} pile_host;

static inline size_t pile_series(const panel_pile *pile) {
    return 1 + pile->regressors + pile->declared->input_count;
}

/* Series 0 is y. One beyond the last gives the panel's length as its offset. */
static inline series_place pile_place(const panel_pile *pile, size_t series) {
    const declaration *declared = pile->declared;
    size_t n = pile->units, t = pile->periods, k = pile->regressors;
    series_place place = declared->by_columns ? (series_place){0, 1, n} : (series_place){0, t, 1};
    if (series && series <= k && !declared->by_columns)
        return (series_place){n * t + series - 1, t * k, k};
    place.offset = smaller(series, k + 1) * n * t;
    for (size_t i = 0; k + 1 + i <= series && i < declared->input_count; i++) {
        const declared_input *input = &declared->inputs[i];
        if (k + 1 + i < series)
            place.offset += (input->by_unit ? n : 1) * (input->by_period ? t : 1);
        else if (!input->by_unit || !input->by_period)
            place = (series_place){place.offset, input->by_unit, input->by_period};
    }
    return place;
}

#endif
