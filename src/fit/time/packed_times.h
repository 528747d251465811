/* Numbers that hold a year and its part, or a date. */
#ifndef SCCE_TIME_PACKED_TIMES_H
#define SCCE_TIME_PACKED_TIMES_H

#include "fit/time/moments.h"

typedef enum {
    PACKED_NOTHING,
    PACKED_PARTS,  /* of no stated length, and under 5 */
    PACKED_PADDED, /* likewise, with room for two digits */
    PACKED_MONTHS,
    PACKED_DATES,
    PACKED_MONTHS_CUT /* 1990.1 stands for January and for October; it is the culprit */
} packed_kind;

/* Sets the labels' years and parts, or their dates. */
packed_kind times_unpack(time_scale *scale);

#endif
