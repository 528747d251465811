/* Some of a panel's periods, as a panel of its own with the same units and blocks. */
#ifndef SCCE_PANEL_WINDOW_H
#define SCCE_PANEL_WINDOW_H

#include "estimate/panel/panel.h"

/* The first half gets the middle period. */
typedef enum { WHOLE_SAMPLE, FIRST_HALF, SECOND_HALF } sample_part;

/* A part of the periods that have `lags` periods just before them. */
typedef struct {
    const int64_t *times; /* NULL if there are no gaps */
    size_t lags, first, end, count;
    const size_t *reach; /* NULL, or for each period how many lie just before it, in or out */
} period_range;

period_range periods_choose(const int64_t *times, const size_t *reach, size_t periods, size_t lags,
                            sample_part part);

static inline bool periods_include(const period_range *range, size_t period) {
    if (period < range->first || period >= range->end)
        return false;
    return range->reach ? range->reach[period] >= range->lags
                        : (!range->times || (uint64_t)range->times[period] -
                                                    (uint64_t)range->times[period - range->lags] ==
                                                range->lags);
}

typedef struct {
    scce_panel panel;
    const scce_panel *whole;
    period_range range;
    size_t *periods; /* their numbers in the whole */
} window;

/* It lives in `memory`; NULL without any. */
window *window_create(arena *memory, const scce_panel *whole, period_range range);

/* Call whenever the whole panel has new values. */
void window_copy(window *part);

#endif
