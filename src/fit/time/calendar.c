#include "fit/time/calendar.h"

static int days_in_month(int year, int month) {
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return days[month - 1] + (month == 2 && leap);
}

bool date_valid(date when) {
    return when.year >= 1 && when.year <= 9999 && when.month >= 1 && when.month <= 12 &&
           when.day >= 1 && when.day <= days_in_month(when.year, when.month);
}

int64_t date_to_days(date when) {
    enum { DAYS_BEFORE_1970 = 719162 };
    int64_t past = when.year - 1, days = 365 * past + past / 4 - past / 100 + past / 400;
    for (int month = 1; month < when.month; month++)
        days += days_in_month(when.year, month);
    return days + when.day - 1 - DAYS_BEFORE_1970;
}

bool date_from_days(double days, date *when) {
    if (!(days >= (double)date_to_days((date){1, 1, 1}) &&
          days < (double)date_to_days((date){10000, 1, 1})))
        return false;
    *when = (date){(int)(1971 + days / 365.2425), 1, 1};
    while ((double)date_to_days(*when) > days)
        when->year--;
    when->day += (int)(days - (double)date_to_days(*when));
    while (when->day > days_in_month(when->year, when->month))
        when->day -= days_in_month(when->year, when->month++);
    return true;
}
