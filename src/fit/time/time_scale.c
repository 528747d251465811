#include "fit/time/time_scale.h"

#include "fit/time/packed_times.h"

#include <math.h>

static bool read_labels(time_scale *scale, const char *const *labels, size_t count,
                        bool skips_others, problem *why) {
    scale->count = 0;
    for (size_t code = 0; code < count; code++) {
        moment *at = &scale->moments[scale->count];
        const moment *first = scale->moments;
        *at = (moment){.words = labels[code], .code = code};
        scale->culprit = at;
        bool is_time = time_label_parse(at->words, &at->label, why);
        if (!is_time && !skips_others)
            return false;
        if (!is_time || at->label.form == TIME_MISSING)
            continue;
        if (at->label.form != first->label.form ||
            !text_same(at->label.prefix, first->label.prefix))
            return BAD_INPUT(why, "is another kind of time than the earlier '%.80s'", first->words);
        scale->count++;
    }
    return true;
}

bool time_scale_read(time_scale *scale, const data_column *column, bool skips_others,
                     problem *why) {
    /* The codes behind value labels that are times, such as R's factors, hide any gaps. */
    size_t count = column->label_count;
    scale->grain = NO_FREQUENCY;
    bool read = (column->titles && read_labels(scale, column->titles, count, false, why)) ||
                read_labels(scale, column->labels, count, skips_others, why);
    return read && (!scale->count || time_scale_settle(scale, why));
}

/* Weeks are Stata's here, 52 to a year. */
static bool count_parts(time_scale *scale, frequency each, problem *why) {
    int per_year = each == WEEKLY ? 52 : frequency_per_year(each);
    scale->grain = each;
    scale->unit = frequency_unit(each);
    for (moment *at = scale->moments; at < moments_end(scale); at++) {
        int year = at->label.year, before = at->label.part - 1;
        if (before < 0 || before >= per_year)
            return REFUSE_MOMENT(scale, at, why, "is not one of a year's %d %ss", per_year,
                                 scale->unit);
        at->tick = (int64_t)year * per_year + before;
        at->within = (date){year, 1 + before * 12 / per_year, 1};
        if (each == WEEKLY)
            date_from_days((double)date_to_days((date){year, 1, 4}) + 7 * before, &at->within);
    }
    return true;
}

static bool count_iso_weeks(time_scale *scale, problem *why) {
    scale->grain = WEEKLY;
    scale->unit = "week";
    for (moment *at = scale->moments; at < moments_end(scale); at++) {
        /* A year's first week is the one with January 4. */
        int year = at->label.year;
        at->tick = frequency_period(WEEKLY, (date){year, 1, 4}) + at->label.part - 1;
        if (at->label.part < 1 || at->tick >= frequency_period(WEEKLY, (date){year + 1, 1, 4}))
            return REFUSE_MOMENT(scale, at, why, "is not a week of that year");
        at->within = frequency_midweek(at->tick);
    }
    return true;
}

/* Parts that run to 2 or to 4, and then start again in a new year, are halves or quarters. */
static bool count_unnamed_parts(time_scale *scale, frequency otherwise, problem *why) {
    static const char *const readings[] = {"years", "half-years", "quarters", "months", "weeks"};
    uint32_t parts = 0;
    int most = 0;
    bool years_vary = false;
    for (moment *at = scale->moments; at < moments_end(scale); at++) {
        most = at->label.part > most ? at->label.part : most;
        parts |= at->label.part >= 1 && at->label.part <= 4 ? 1U << (at->label.part - 1) : 0x10;
        years_vary |= at->label.year != scale->moments->label.year;
    }
    frequency each = scale->expected;
    if (each > WEEKLY || each == YEARLY || most > frequency_per_year(each))
        each = years_vary && parts == 0x3   ? HALF_YEARLY
               : years_vary && parts == 0xf ? QUARTERLY
                                            : otherwise;
    scale->reading = readings[each];
    return each == WEEKLY && most > 52 ? count_iso_weeks(scale, why)
                                       : count_parts(scale, each, why);
}

static bool count_spans_or_parts(time_scale *scale, problem *why) {
    bool spans = scale->count > 1 || scale->expected == YEARLY || scale->expected > DAILY;
    bool quarters = true;
    for (moment *at = scale->moments; at < moments_end(scale); at++) {
        spans &= at->label.padded && at->label.part == (at->label.year + 1) % 100;
        quarters &= !at->label.padded && at->label.part <= 4;
    }
    if (spans) {
        for (moment *at = scale->moments; at < moments_end(scale); at++)
            at->label.part = 1;
        scale->reading = "years";
        return count_parts(scale, YEARLY, why);
    }
    bool counted = count_unnamed_parts(scale, quarters ? QUARTERLY : MONTHLY, why);
    scale->reading = scale->grain == MONTHLY ? NULL : scale->reading;
    return counted;
}

static date date_of(const moment *at, date_order order) {
    const time_label *label = &at->label;
    return label->doubtful && order == MONTH_FIRST ? (date){label->year, label->day, label->part}
                                                   : (date){label->year, label->part, label->day};
}

static bool find_date_order(time_scale *scale, problem *why) {
    const moment *doubt = NULL;
    for (moment *at = scale->moments; at < moments_end(scale); at++) {
        if (!at->label.doubtful || at->label.day == at->label.part)
            continue;
        if (at->label.day > 12 || at->label.part > 12) {
            scale->order = at->label.day > 12 ? DAY_FIRST : MONTH_FIRST;
            return true;
        }
        if (!doubt && !at->label.pointed)
            doubt = at;
    }

    /* The same day of each year gives the same years either way. */
    bool yearly = true;
    for (moment *at = scale->moments; at < moments_end(scale); at++) {
        yearly &= at->label.day == scale->moments->label.day &&
                  at->label.part == scale->moments->label.part;
    }
    return !doubt || yearly ||
           REFUSE_MOMENT(
               scale, doubt, why,
               "may have the day or the month first; say which with --dates dmy or --dates mdy");
}

/* Whether no month has two different dates. */
static bool at_most_monthly(const time_scale *scale) {
    hash_map months = {0}, days = {0};
    for (moment *at = scale->moments; at < moments_end(scale); at++) {
        hash month = hash_number((hash){0}, (double)frequency_period(MONTHLY, at->within));
        hash_map_add(&months, month);
        hash_map_add(&days, hash_number(month, at->within.day));
    }
    bool monthly = months.count == days.count;
    hash_map_free(&months);
    hash_map_free(&days);
    return monthly;
}

static void count_instants(time_scale *scale) {
    int64_t size = MICROSECONDS;
    for (moment *at = scale->moments; at < moments_end(scale); at++)
        while (at->label.clock % size)
            size /= 1000;
    scale->unit = size == MICROSECONDS ? "second" : size > 1 ? "millisecond" : "microsecond";
    for (moment *at = scale->moments; at < moments_end(scale); at++)
        at->tick = (at->tick * SECONDS_PER_DAY * MICROSECONDS + at->label.clock) / size;
}

static bool count_dates(time_scale *scale, problem *why) {
    if (scale->order == DATE_ORDER_UNKNOWN && !find_date_order(scale, why))
        return false;
    scale->grain = DAILY;
    bool one_clock = true, weekly = true, weekdays = true;
    for (moment *at = scale->moments; at < moments_end(scale); at++) {
        at->within = date_of(at, scale->order);
        if (!date_valid(at->within))
            return REFUSE_MOMENT(scale, at, why, "is not a date%s",
                                 !at->label.doubtful           ? ""
                                 : scale->order == MONTH_FIRST ? " with the month first"
                                                               : " with the day first");
        at->tick = date_number(at->within);
        one_clock &= at->label.clock == scale->moments->label.clock;
        weekly &= at->tick % 7 == scale->moments->tick % 7;
        weekdays &= at->tick % 7 < 5;
    }
    if (!one_clock) {
        count_instants(scale);
        return true;
    }
    bool monthly = at_most_monthly(scale);
    weekdays &= !weekly;
    scale->unit = monthly ? "month" : weekdays ? "weekday" : "day";
    for (moment *at = scale->moments; at < moments_end(scale); at++)
        at->tick = monthly    ? frequency_period(MONTHLY, at->within)
                   : weekdays ? at->tick / 7 * 5 + at->tick % 7
                              : at->tick;
    return true;
}

/* A double's bits are in the order of its size. */
static void order_numbers(time_scale *scale) {
    for (moment *at = scale->moments; at < moments_end(scale); at++) {
        double size = fabs(at->label.number);
        memcpy(&at->tick, &size, sizeof at->tick);
        at->tick = at->label.number < 0 ? -at->tick : at->tick;
    }
}

static bool count_plain_numbers(time_scale *scale, problem *why) {
    enum { MOST_DECIMALS = 6 };
    double largest = 0;
    for (moment *at = scale->moments; at < moments_end(scale); at++)
        largest = fmax(largest, fabs(at->label.number));
    for (int decimals = 0; decimals <= MOST_DECIMALS; decimals++) {
        double factor = pow(10, decimals);
        scale->tick_size = 1 / factor;
        scale->culprit = NULL;
        for (moment *at = scale->moments; at < moments_end(scale); at++) {
            double scaled = at->label.number * factor, whole = rint(scaled);

            /* The slack is a tenth of the last decimal that is allowed, and less for tiny times. */
            if (fabs(whole) < 0x1p61 && fabs(scaled - whole) <= 1e-7 * fmin(1, largest * factor))
                at->tick = (int64_t)whole;
            else if (!scale->culprit)
                scale->culprit = at;
        }
        if (!scale->culprit)
            return true;
    }
    order_numbers(scale);
    bool are_years = scale->expected == YEARLY;
    for (moment *at = scale->moments; at < moments_end(scale); at++)
        are_years &= fabs(at->label.number) < 1e4;
    return scale->expected == AS_OBSERVED || are_years ||
           BAD_INPUT(why, "has too many digits to show the step between periods; number them, or "
                          "take the times present as consecutive with --frequency observed");
}

static bool count_numbers(time_scale *scale, problem *why) {
    switch (times_unpack(scale)) {
    case PACKED_PARTS:
        return count_unnamed_parts(scale, QUARTERLY, why);
    case PACKED_PADDED:
        return count_unnamed_parts(scale, MONTHLY, why);
    case PACKED_MONTHS:
        scale->reading = "months";
        return count_parts(scale, MONTHLY, why);
    case PACKED_MONTHS_CUT:
        return BAD_INPUT(why, "may be January, or October without its last zero; save the times "
                              "as text, or as 1990-01");
    case PACKED_DATES:
        scale->reading = "dates";
        return count_dates(scale, why);
    default:
        return count_plain_numbers(scale, why);
    }
}

bool time_scale_settle(time_scale *scale, problem *why) {
    scale->grain = NO_FREQUENCY;
    switch (scale->moments->label.form) {
    case TIME_HALF:
        return count_parts(scale, HALF_YEARLY, why);
    case TIME_QUARTER:
        return count_parts(scale, QUARTERLY, why);
    case TIME_MONTH:
        return count_parts(scale, MONTHLY, why);
    case TIME_WEEK:
        return count_parts(scale, WEEKLY, why);
    case TIME_ISO_WEEK:
        return count_iso_weeks(scale, why);
    case TIME_PART:
        return count_spans_or_parts(scale, why);
    case TIME_DATE:
        return count_dates(scale, why);
    default:
        return count_numbers(scale, why);
    }
}

bool time_scale_regroup(time_scale *scale, frequency each, problem *why) {
    bool plain = scale->grain == NO_FREQUENCY;
    scale->unit = frequency_unit(each);
    if (scale->grain < each)
        return REFUSE_MOMENT(scale, scale->moments, why,
                             "is a %s, so --frequency %s is too fine for it",
                             frequency_unit(scale->grain), frequency_names[each]);
    for (moment *at = scale->moments; at < moments_end(scale); at++) {
        double whole = floor(at->label.number);
        if (plain && each != YEARLY && whole != at->label.number)
            return REFUSE_MOMENT(scale, at, why, "is neither a date nor the number of a %s",
                                 scale->unit);
        if (plain)
            at->tick = (int64_t)whole;
        else if (scale->grain > each || each == DAILY)
            at->tick = frequency_period(each, at->within);
    }
    return true;
}
