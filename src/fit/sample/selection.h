/* Which of a table's columns make the panel, and how to read them. */
#ifndef SCCE_SAMPLE_SELECTION_H
#define SCCE_SAMPLE_SELECTION_H

#include "fit/table/data_table.h"
#include "fit/time/moments.h"

#include <scce/scce.h>

/* The model's variables, those that are only averaged, and the observed factors. */
enum { MOST_OUTSIDE = 15, MOST_COMMON = 16 };
enum { MOST_FIT_VARIABLES = SCCE_MAX_REGRESSORS + 1 + MOST_OUTSIDE + MOST_COMMON };

typedef struct {
    const char *unit, *time;
    const char *y, *x;             /* a column or a formula, and a list of them */
    const char *variables;         /* NULL, or a list in place of those two, that is no model */
    const char *averaged, *common; /* lists likewise, or NULL */
    const char *where, *missing;   /* a condition, and a list of codes; or NULL */
    const char *sample;            /* NULL, or a condition that acts after the lags */
    const char *cluster;           /* NULL, or a column */
    decimal_mark decimal;
    date_order dates;
    frequency each;
    bool differences, only_complete;
    bool compares_units; /* an estimator needs several units in each period */
    bool keeps_means;    /* an estimator leaves each unit's mean in the data */
} data_selection;

#endif
