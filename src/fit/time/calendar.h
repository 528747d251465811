/* Gregorian dates as days since 1970-01-01. */
#ifndef SCCE_TIME_CALENDAR_H
#define SCCE_TIME_CALENDAR_H

#include <stdbool.h>
#include <stdint.h>

enum { SECONDS_PER_DAY = 86400, MICROSECONDS = 1000000 };
enum { STATA_FIRST_DAY = -3653, SPREADSHEET_FIRST_DAY = -25569, SPSS_FIRST_DAY = -141428 };

typedef struct {
    int year, month, day;
} date;

/* For the years 1 to 9999. */
bool date_valid(date when);
int64_t date_to_days(date when);

/* Days since a Monday, the first of the year 1. */
static inline int64_t date_number(date when) {
    return date_to_days(when) - date_to_days((date){1, 1, 1});
}

/* False if the day lies outside those years. */
bool date_from_days(double days, date *when);

#endif
