/* A column's distinct times, on their way to one scale. */
#ifndef SCCE_TIME_MOMENTS_H
#define SCCE_TIME_MOMENTS_H

#include "fit/time/frequency.h"
#include "fit/time/time_label.h"

typedef enum { DAY_FIRST, MONTH_FIRST, DATE_ORDER_UNKNOWN } date_order;

typedef struct {
    time_label label;
    const char *words;
    size_t code;
    int64_t tick;
    date within; /* a day of it, if the scale has a grain */
} moment;

typedef struct {
    moment *moments; /* all of one form */
    size_t count;
    date_order order;
    frequency expected; /* what a year's parts are, if they can be */

    frequency grain;       /* of the labels; NO_FREQUENCY for plain numbers */
    const char *unit;      /* what a tick is, such as "month"; NULL for plain numbers */
    double tick_size;      /* for plain numbers */
    const char *reading;   /* what numbers or labels such as 1990:1 were taken for, or NULL */
    const moment *culprit; /* after a failure */
} time_scale;

static inline moment *moments_end(const time_scale *scale) {
    return scale->moments + scale->count;
}

#define REFUSE_MOMENT(scale, at, why, ...) ((scale)->culprit = (at), BAD_INPUT(why, __VA_ARGS__))

#endif
