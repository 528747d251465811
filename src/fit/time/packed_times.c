#include "fit/time/packed_times.h"

#include <math.h>
#include <string.h>

/* Ways to pack a year and its part into one number: 199001, 19901, 1990.083, 1990.1, 1990.01.
 * The tolerances allow for months rounded to two decimals, and for single precision. */
typedef struct {
    double year_size, part_size, tolerance;
    int first_part, per_year;
    packed_kind kind;
} packing;

static bool plausible_year(double year) {
    return year >= 1700 && year <= 2200;
}

static bool unpack_parts(time_scale *scale, packing way) {
    bool parts_vary = scale->count == 1 && scale->expected <= WEEKLY && way.first_part;
    if (way.kind == PACKED_PADDED && scale->expected == WEEKLY)
        way.per_year = frequency_per_year(WEEKLY);
    for (moment *at = scale->moments; at < moments_end(scale); at++) {
        double year = floor(at->label.number / way.year_size);
        double rest = at->label.number - year * way.year_size, part = rint(rest / way.part_size);
        if (!plausible_year(year) || fabs(rest - part * way.part_size) > way.tolerance ||
            part < way.first_part || part >= way.first_part + way.per_year)
            return false;
        at->label.year = (int)year;
        at->label.part = (int)part + 1 - way.first_part;
        parts_vary |= at->label.part != scale->moments->label.part;
    }
    return parts_vary;
}

static void set_date(moment *at, date when) {
    at->label = (time_label){
        .number = at->label.number, .year = when.year, .part = when.month, .day = when.day};
}

static bool unpack_dates(time_scale *scale) {
    for (moment *at = scale->moments; at < moments_end(scale); at++) {
        double number = at->label.number;
        if (number != floor(number) || !plausible_year(number / 10000))
            return false;
        date when = {(int)number / 10000, (int)number / 100 % 100, (int)number % 100};
        if (!date_valid(when))
            return false;
        set_date(at, when);
    }
    return true;
}

/* Whether the numbers count days from `origin`, and are all firsts or all lasts of months. */
static bool unpack_serials(time_scale *scale, int origin) {
    enum { FEWEST_CONVINCING = 5 };
    bool firsts = true, lasts = true;
    for (moment *at = scale->moments; at < moments_end(scale); at++) {
        date when, next;
        if (at->label.number != floor(at->label.number) ||
            !date_from_days(at->label.number + origin, &when) ||
            !date_from_days(at->label.number + origin + 1, &next))
            return false;
        firsts &= when.day == 1;
        lasts &= next.day == 1;
        if (!firsts && !lasts)
            return false;
        set_date(at, when);
    }
    return scale->count >= FEWEST_CONVINCING;
}

/* 1,990 is a year unless another time shows that fractions occur. */
static void settle_thousands(time_scale *scale) {
    for (moment *at = scale->moments; at < moments_end(scale); at++) {
        if (!at->label.doubtful && at->label.number != floor(at->label.number))
            return;
    }
    for (moment *at = scale->moments; at < moments_end(scale); at++) {
        if (at->label.doubtful)
            at->label.number = rint(1000 * at->label.number);
    }
}

/* Parts without a leading zero, which only the spelling tells apart: 1990.1 and 1990.10, or 19901
 * and 199010. */
static packed_kind unpack_digits(time_scale *scale) {
    const moment *seen[54] = {0};
    int most = frequency_per_year(scale->expected == WEEKLY ? WEEKLY : MONTHLY);
    for (moment *at = scale->moments; at < moments_end(scale); at++) {
        size_t digits = strspn(at->words, "0123456789");
        if (digits < 4)
            return PACKED_NOTHING;
        const char *part = at->words + 4 + (at->words[4] == '.' || at->words[4] == ',');
        uint64_t value;
        double year = floor(at->label.number / pow(10, (double)digits - 4));
        if (!plausible_year(year) || *part == '0' || strlen(part) > 2 ||
            !text_to_count(part, &value) || value < 1 || value > (uint64_t)most)
            return PACKED_NOTHING;
        at->label.year = (int)year;
        at->label.part = (int)value;
        seen[value] = at;
    }
    if (scale->expected == WEEKLY)
        return PACKED_PADDED;
    if (seen[1] && !seen[10] && seen[9] && seen[11] && !text_is_digit(seen[1]->words[4])) {
        scale->culprit = seen[1];
        return PACKED_MONTHS_CUT;
    }
    bool one_digit = false;
    for (size_t part = 1; part < 10; part++)
        one_digit |= seen[part] != NULL;
    bool two_digits = seen[10] || seen[11] || seen[12];
    return scale->expected == MONTHLY || (one_digit && two_digits) ? PACKED_MONTHS : PACKED_NOTHING;
}

packed_kind times_unpack(time_scale *scale) {
    static const packing ways[] = {{100, 1, 0, 1, 12, PACKED_PADDED},
                                   {10, 1, 0, 1, 4, PACKED_PARTS},
                                   {1, 1.0 / 12, 0.0051, 0, 12, PACKED_MONTHS},
                                   {1, 0.1, 2e-4, 1, 4, PACKED_PARTS},
                                   {1, 0.01, 2e-4, 1, 12, PACKED_PADDED}};
    settle_thousands(scale);
    packed_kind spelled = unpack_digits(scale);
    if (spelled)
        return spelled;
    for (size_t i = 0; i < COUNT_OF(ways); i++)
        if (unpack_parts(scale, ways[i]))
            return ways[i].kind;
    return unpack_dates(scale) || unpack_serials(scale, SPREADSHEET_FIRST_DAY) ||
                   unpack_serials(scale, STATA_FIRST_DAY)
               ? PACKED_DATES
               : PACKED_NOTHING;
}
