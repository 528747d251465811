/* A panel's units in periods that it lacks. Only the lags of the averages use them. */
#ifndef SCCE_PANEL_LEAD_IN_H
#define SCCE_PANEL_LEAD_IN_H

#include <stddef.h>

typedef struct {
    size_t unit, period;
    const double *values; /* of each variable that can be averaged */
} lead_in_row;

/* {0} is none. Its periods are those of its rows and of the panel, in order. */
typedef struct {
    const lead_in_row *rows;
    size_t row_count, periods;

    /* By the panel's period: its number here, and how many periods run up to it without a gap. */
    const size_t *places, *reach;
} lead_in;

#endif
