/* What one cell of the time column says, before the others settle any doubt. */
#ifndef SCCE_TIME_LABEL_H
#define SCCE_TIME_LABEL_H

#include "base/problem.h"

#include <stdint.h>

typedef enum {
    TIME_MISSING,
    TIME_NUMBER,
    TIME_HALF,
    TIME_QUARTER,
    TIME_MONTH,
    TIME_WEEK,     /* Stata's, 52 to a year */
    TIME_ISO_WEEK, /* 1990-W01 */
    TIME_PART,     /* 1990-01 or 1990:1, which is a month, a quarter or the next year */
    TIME_DATE
} time_form;

typedef struct {
    time_form form;
    double number;
    char prefix[16];     /* the word before a number, as in FY1990 */
    int year, part, day; /* `part` of the year is the month in a date */
    int64_t clock;       /* microseconds since midnight, as written */
    bool padded;         /* `part` has two digits */
    bool doubtful;       /* the number may be in thousands, or the day and the month swapped */
    bool pointed;        /* as in 01.02.1990, which has the day first wherever it is written */
} time_label;

/* The message says what is wrong with the label, and starts with a verb. */
bool time_label_parse(const char *label, time_label *out, problem *why);

#endif
