#include "fit/sample/text_test.h"

#include "fit/table/cell.h"
#include "fit/time/time_scale.h"

#include <math.h>
#include <string.h>

static double sign_of(double difference) {
    return (difference > 0) - (difference < 0);
}

/* A year alone stands for all of it. */
static bool place_limit(moment *limit, const time_scale *times, frequency *grain, problem *why) {
    const time_label *label = &limit->label;
    if (label->form == TIME_NUMBER && label->number == floor(label->number) && label->number >= 1 &&
        label->number <= 9999) {
        limit->within = (date){(int)label->number, 1, 1};
        *grain = YEARLY;
        return true;
    }
    time_scale own = {.moments = limit,
                      .count = 1,
                      .order = times->order,
                      .expected = times->grain > MONTHLY ? MONTHLY : times->grain};
    if (label->form == TIME_DATE && label->doubtful && !label->pointed &&
        own.order == DATE_ORDER_UNKNOWN && label->day <= 12 && label->part <= 12 &&
        label->day != label->part)
        return BAD_INPUT(why, "may have the day or the month first; write it as 1990-01-31");
    if (!time_scale_settle(&own, why))
        return false;
    *grain = own.grain;
    return own.grain <= DAILY || BAD_INPUT(why, "is neither a year nor a time like its cells");
}

static bool compare_times(text_test *test, const time_scale *times, moment limit, problem *why) {
    frequency grain = NO_FREQUENCY;
    bool numeric = times->grain == NO_FREQUENCY ||
                   (test->unquoted && text_to_number(times->moments->words, &(double){0}));
    if (numeric && limit.label.form != TIME_NUMBER)
        return BAD_INPUT(why, "is no number, and its cells are");
    if (!numeric && !place_limit(&limit, times, &grain, why))
        return false;
    grain = grain < times->grain ? grain : times->grain;
    for (const moment *at = times->moments; at < moments_end(times); at++) {
        double gap = numeric ? at->label.number - limit.label.number
                             : (double)(frequency_period(grain, at->within) -
                                        frequency_period(grain, limit.within));
        if (gap == 0 && strchr(limit.words, ':') && grain == DAILY)
            gap = (double)(at->label.clock - limit.label.clock);
        test->signs[at->code] = sign_of(gap);
    }
    return true;
}

static void compare_words(text_test *test, const data_column *column) {
    for (size_t code = 0; code < column->label_count; code++) {
        const char *label = column->labels[code];
        const char *shown = column->titles ? column->titles[code] : label;
        int order = strcmp(label, test->words) == 0 ? 0 : strcmp(shown, test->words);
        test->signs[code] = order && test->orders && cell_is_missing(shown) ? NAN : (double)order;
    }
}

static void warn_if_absent(const text_test *test, const data_column *column, remarks *said) {
    suggestion near = {.typed = test->words};
    for (size_t code = 0; code < column->label_count; code++)
        if (test->signs[code] == 0)
            return;
    for (size_t code = 0; code < column->label_count; code++)
        suggestion_offer(&near, (column->titles ? column->titles : column->labels)[code]);
    REMARK(said, REMARK_WARNING, "No row has \"%s\" in '%s'%s%s%s", test->words, column->name,
           near.nearest ? "; did you mean \"" : ".", near.nearest ? near.nearest : "",
           near.nearest ? "\"?" : "");
}

bool text_test_prepare(text_test *test, const data_column *column, const data_selection *wanted,
                       arena *memory, remarks *said, problem *why) {
    test->signs = ARENA_NEW(memory, double, column->label_count);
    if (!test->signs)
        return NO_MEMORY(why);
    compare_words(test, column);
    moment limit = {.words = test->words};
    if ((test->orders || text_same(column->name, wanted->time)) &&
        time_label_parse(limit.words, &limit.label, why) && limit.label.form != TIME_MISSING) {
        time_scale times = {.moments = ARENA_NEW(memory, moment, column->label_count),
                            .order = wanted->dates,
                            .expected = wanted->each};
        if (!times.moments)
            return NO_MEMORY(why);
        if (!time_scale_read(&times, column, true, why))
            return LOCATED(why, "column '%.80s' has '%.80s', which ", column->name,
                           times.culprit->words);
        for (size_t code = 0; times.count && test->orders && code < column->label_count; code++)
            test->signs[code] = NAN;
        if (times.count && !compare_times(test, &times, limit, why))
            return LOCATED(why, "'%.80s' is compared with '%.80s', which ", column->name,
                           test->words);
    }
    if (!test->orders && !test->unquoted)
        warn_if_absent(test, column, said);
    return true;
}
