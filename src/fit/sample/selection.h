/* Which of a table's columns make the panel, and how to read them. */
#ifndef SCCE_SAMPLE_SELECTION_H
#define SCCE_SAMPLE_SELECTION_H

#include "fit/table/data_table.h"

#include <scce/scce.h>

/* The model's variables, those that are only averaged, and the observed factors. */
enum { MOST_OUTSIDE = 15, MOST_COMMON = 16 };
enum { MOST_FIT_VARIABLES = SCCE_MAX_REGRESSORS + 1 + MOST_OUTSIDE + MOST_COMMON };

typedef enum { DAY_FIRST, MONTH_FIRST, DATE_ORDER_UNKNOWN } date_order;

typedef struct {
    const char *unit, *time;
    const char *y, *x;             /* a column or a formula, and a list of them */
    const char *averaged, *common; /* lists likewise, or NULL */
    decimal_mark decimal;
    date_order dates;
    bool differences, only_complete;
} data_selection;

#endif
