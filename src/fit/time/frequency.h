/* The periods of the calendar. */
#ifndef SCCE_TIME_FREQUENCY_H
#define SCCE_TIME_FREQUENCY_H

#include "base/text.h"
#include "fit/time/calendar.h"

/* From the longest period to the shortest. */
typedef enum {
    YEARLY,
    HALF_YEARLY,
    QUARTERLY,
    MONTHLY,
    WEEKLY,
    DAILY,
    AS_OBSERVED, /* whatever times there are follow each other */
    NO_FREQUENCY
} frequency;

/* As --frequency spells them. Ends with NULL. */
extern const char *const frequency_names[NO_FREQUENCY + 1];

/* The rest are for YEARLY to DAILY. Weeks are ISO's, from Monday to Sunday. */
const char *frequency_unit(frequency each);

/* The most that a year has. */
int frequency_per_year(frequency each);

/* The number of the period that has this date. */
int64_t frequency_period(frequency each, date when);

/* Appends its name, such as 1990Q1. */
void frequency_spell(text *out, frequency each, date when);

/* The Thursday of a numbered week, which decides its year. */
date frequency_midweek(int64_t week);

#endif
