#include "fit/time/frequency.h"

const char *const frequency_names[] = {"year", "half", "quarter",  "month",
                                       "week", "day",  "observed", NULL};

const char *frequency_unit(frequency each) {
    return each == HALF_YEARLY ? "half-year" : frequency_names[each];
}

int frequency_per_year(frequency each) {
    static const int counts[] = {1, 2, 4, 12, 53, 366};
    return counts[each];
}

int64_t frequency_period(frequency each, date when) {
    if (each >= WEEKLY)
        return date_number(when) / (each == WEEKLY ? 7 : 1);
    return (12 * (int64_t)when.year + when.month - 1) / (12 / frequency_per_year(each));
}

date frequency_midweek(int64_t week) {
    date thursday = {9999, 12, 31};
    date_from_days((double)(date_to_days((date){1, 1, 4}) + 7 * week), &thursday);
    return thursday;
}

void frequency_spell(text *out, frequency each, date when) {
    if (each == WEEKLY)
        when = frequency_midweek(frequency_period(WEEKLY, when));
    text_print(out, "%04d", when.year);
    if (each == HALF_YEARLY || each == QUARTERLY)
        text_print(out, "%c%d", each == QUARTERLY ? 'Q' : 'H',
                   1 + (when.month - 1) * frequency_per_year(each) / 12);
    else if (each == WEEKLY)
        text_print(out, "-W%02d",
                   1 + (int)(date_number(when) - date_number((date){when.year, 1, 1})) / 7);
    else if (each != YEARLY)
        text_print(out, "-%02d", when.month);
    if (each == DAILY)
        text_print(out, "-%02d", when.day);
}
