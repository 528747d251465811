#include "fit/time/time_label.h"

#include "fit/table/cell.h"
#include "fit/time/calendar.h"

#include <stdio.h>
#include <string.h>

enum { MOST_TOKENS = 4, LONGEST_LABEL = 63 };

/* A label's runs of digits and of letters. Each has a letter in `shape`: Y for four digits, n for
 * one or two, N for others, M for a month's name, P for the letter of a period, x for any word. */
typedef struct {
    char shape[MOST_TOKENS + 1], word[16];
    int values[MOST_TOKENS];
    bool padded;
} tokens;

static int month_named(const char *word) {
    static const char *const months[] = {"january",   "february", "march",    "april",
                                         "may",       "june",     "july",     "august",
                                         "september", "october",  "november", "december"};
    for (int i = 0; i < 12 && strlen(word) >= 3; i++)
        if (text_starts(months[i], word))
            return i + 1;
    return 0;
}

static bool is_separator(char c) {
    return strchr(" \t\n-/.,:_[]", c) != NULL;
}

static int read_digits(const char **at, size_t *length) {
    int value = 0;
    for (*length = 0; text_is_digit(**at) && *length < 9; ++*length)
        value = 10 * value + (*(*at)++ - '0');
    return value;
}

static bool split(const char *at, tokens *out) {
    *out = (tokens){0};
    for (size_t count = 0, length;; count++) {
        while (*at && is_separator(*at))
            at++;
        if (!*at || count == MOST_TOKENS)
            return !*at;
        if (text_is_digit(*at)) {
            out->values[count] = read_digits(&at, &length);
            out->shape[count] = "NnnNYNNNNN"[length];
            out->padded |= length == 2;
            continue;
        }
        for (length = 0; !is_separator(at[length]) && !text_is_digit(at[length]);)
            length++;
        snprintf(out->word, sizeof out->word, "%.*s", (int)length, at);
        out->values[count] = month_named(out->word);
        bool period = length == 1 && strchr("qQmMhHsSwW", *at);
        out->shape[count] = (char)(out->values[count] ? 'M' : period ? 'P' : 'x');
        at += length;
    }
}

/* Whether the rest is an offset from UTC or a zone's letters, or both. */
static bool is_zone(const char *at) {
    size_t letters = strspn(at, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    if (letters > 5 || (letters == 1 && *at != 'Z') || (letters == 2 && at[1] == 'M'))
        return false;
    at += letters;
    if (*at != '+' && *at != '-')
        return !*at;
    size_t length = strspn(++at, "0123456789:");
    return length && length <= strlen("00:00:00") && !at[length];
}

static int64_t read_microseconds(const char **at) {
    int64_t sum = 0;
    if (**at != '.' && **at != ',')
        return sum;
    for (int worth = MICROSECONDS / 10; text_is_digit(*++*at); worth /= 10)
        sum += (int64_t)worth * (**at - '0');
    return sum;
}

/* Cuts the zone off a date that has no time of day, as in 1990-01-31 CET or 1990-01-31+01:00. */
static void cut_zone(char *label) {
    const size_t length = strlen("1990-01-31");
    if (strspn(label, "0123456789-") >= length && label[4] == '-' && label[7] == '-' &&
        is_zone(label + length + (label[length] == ' ')))
        label[length] = '\0';
}

/* Cuts a time of day, such as T09:30:00+01:00 or 9:30 PM, off the end of a date. */
static bool cut_clock(char *label, int64_t *clock) {
    cut_zone(label);
    char *start = strchr(label, ':');
    if (!start || start - label < 8)
        return true;
    while (start > label + 1 && text_is_digit(start[-1]))
        start--;
    if (start[-1] != ' ' && start[-1] != 'T')
        return true;
    const char *at = start;
    int parts[3] = {0};
    size_t length;
    for (size_t i = 0; i < COUNT_OF(parts) && (i == 0 || *at == ':'); i++) {
        at += i > 0;
        parts[i] = read_digits(&at, &length);
    }
    int64_t fraction = read_microseconds(&at);
    at += *at == ' ';
    bool afternoon = text_starts(at, "PM"), twelve_hours = afternoon || text_starts(at, "AM");
    if (parts[0] > 23 || parts[1] > 59 || parts[2] > 59)
        return false;
    at += twelve_hours ? 2 + (at[2] == ' ') : 0;
    int64_t hours = twelve_hours ? parts[0] % 12 + 12 * afternoon : parts[0];
    *clock = ((hours * 60 + parts[1]) * 60 + parts[2]) * MICROSECONDS + fraction;
    start[-1] = '\0';
    return is_zone(at) || text_same(at, "Z") || text_same(at, "UTC");
}

static time_form period_form(char letter) {
    return strchr("qQ", letter)   ? TIME_QUARTER
           : strchr("mM", letter) ? TIME_MONTH
           : letter == 'w'        ? TIME_WEEK
           : letter == 'W'        ? TIME_ISO_WEEK
                                  : TIME_HALF;
}

static bool match_shape(const tokens *found, time_label *out) {
    /* `roles` says what each token is: y the year, p its part, d the day, # the number. */
    static const struct {
        const char *shape, *roles;
        time_form form;
    } shapes[] = {
        {"YPn", "y-p", TIME_QUARTER}, {"PnY", "-py", TIME_QUARTER}, {"nPY", "p-y", TIME_QUARTER},
        {"YM", "yp", TIME_MONTH},     {"MY", "py", TIME_MONTH},     {"Yn", "yp", TIME_PART},
        {"nY", "py", TIME_PART},      {"Ynn", "ypd", TIME_DATE},    {"YMn", "ypd", TIME_DATE},
        {"nMY", "dpy", TIME_DATE},    {"MnY", "pdy", TIME_DATE},    {"nnY", "dpy", TIME_DATE},
        {"YY", "#-", TIME_NUMBER},    {"YxY", "#--", TIME_NUMBER},  {"xY", "-#", TIME_NUMBER},
        {"xn", "-#", TIME_NUMBER},    {"xN", "-#", TIME_NUMBER},    {"Pn", "-#", TIME_NUMBER},
        {"PN", "-#", TIME_NUMBER},
    };
    size_t i = 0;
    while (i < COUNT_OF(shapes) && strcmp(found->shape, shapes[i].shape) != 0)
        i++;
    if (i == COUNT_OF(shapes))
        return false;
    out->form = shapes[i].form == TIME_QUARTER ? period_form(*found->word) : shapes[i].form;
    for (size_t k = 0; shapes[i].roles[k]; k++) {
        char role = shapes[i].roles[k];
        if (role == '#')
            out->number = found->values[k];
        else if (role != '-')
            *(role == 'y' ? &out->year : role == 'p' ? &out->part : &out->day) = found->values[k];
    }
    if (!strcmp(shapes[i].roles, "-#"))
        memcpy(out->prefix, found->word, sizeof out->prefix);
    out->padded = found->padded;
    return true;
}

bool time_label_parse(const char *label, time_label *out, problem *why) {
    *out = (time_label){.form = TIME_MISSING};
    if (cell_is_missing(label))
        return true;
    number_form number = cell_number(label, &out->number);
    if (number != NUMBER_NONE) {
        out->form = TIME_NUMBER;
        out->doubtful = number >= NUMBER_MAYBE_POINT;
        return true;
    }
    char copy[LONGEST_LABEL + 1];
    snprintf(copy, sizeof copy, "%s", label);
    tokens found = {0};
    if (!cut_clock(copy, &out->clock))
        return BAD_INPUT(why, "has a time of day unlike 09:30, 9:30 PM or 09:30:00.5+01:00");
    bool readable = strlen(label) <= LONGEST_LABEL && split(copy, &found);
    if (readable && match_shape(&found, out)) {
        out->doubtful = !strcmp(found.shape, "nnY");
        out->pointed = strchr(copy, '.') != NULL;
        return true;
    }
    static const char *const short_years[] = {"nnn", "nMn", "Mnn", "Mn", "nM", "nPn", "Pnn"};
    for (size_t i = 0; readable && i < COUNT_OF(short_years); i++)
        if (!strcmp(found.shape, short_years[i]))
            return BAD_INPUT(why, "has no four-digit year; save the years in full");
    return BAD_INPUT(why, "is not a time such as 7, 1990, 1990Q1, 1990m1, Jan 1990 or 1990-01-31");
}
