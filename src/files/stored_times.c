#include "files/stored_times.h"

#include "fit/time/calendar.h"

#include <math.h>
#include <string.h>

static bool starts_with_any(const char *format, const char *const *starts) {
    while (*starts && !text_starts(format, *starts))
        starts++;
    return *starts != NULL;
}

static time_coding stata_coding(const char *format) {
    format += strspn(format, "%-");
    char letter = (char)(format[0] == 't' ? format[1] : format[0] == 'd' ? 'd' : '\0');
    time_coding coding = {.first_day = STATA_FIRST_DAY, .has_leap_seconds = letter == 'C'};
    if (letter && strchr("hqmw", letter))
        coding.period = letter;
    else if (letter && strchr("cCd", letter))
        coding.per_day = letter == 'd' ? 1 : 1000.0 * SECONDS_PER_DAY;
    return coding;
}

time_coding time_coding_of(file_kind kind, const char *format) {
    static const char *const spss[] = {"DATE", "ADATE", "EDATE", "JDATE",  "SDATE",
                                       "QYR",  "MOYR",  "WKYR",  "YMDHMS", NULL};
    static const char *const sas_seconds[] = {
        "DATETIME", "DATEAMPM", "DT",      "MDYAMPM",  "E8601DT", "E8601DN", "E8601DZ",
        "B8601DT",  "B8601DN",  "B8601DZ", "IS8601DT", "NLDATM",  NULL};
    static const char *const sas_days[] = {"DATE",    "DDMMYY",  "MMDDYY",   "MMYY",    "MONYY",
                                           "YY",      "YEAR",    "WEEKDAT",  "WORDDAT", "JULIAN",
                                           "E8601DA", "B8601DA", "IS8601DA", "NLDATE",  NULL};
    if (kind == FILE_STATA)
        return stata_coding(format);
    if (kind == FILE_SPSS || kind == FILE_SPSS_PORTABLE)
        return (time_coding){.per_day = starts_with_any(format, spss) ? SECONDS_PER_DAY : 0,
                             .first_day = SPSS_FIRST_DAY};
    return (time_coding){.per_day = starts_with_any(format, sas_seconds)
                                        ? SECONDS_PER_DAY
                                        : starts_with_any(format, sas_days),
                         .first_day = STATA_FIRST_DAY};
}

/* The milliseconds that clocks showed. */
static double without_leap_seconds(double milliseconds) {
    /* The year and month that began after each, as the IERS announced them. */
    static const int months[] = {197207, 197301, 197401, 197501, 197601, 197701, 197801,
                                 197901, 198001, 198107, 198207, 198307, 198507, 198801,
                                 199001, 199101, 199207, 199307, 199407, 199601, 199707,
                                 199901, 200601, 200901, 201207, 201507, 201701};
    for (size_t i = 0; i < COUNT_OF(months); i++) {
        int64_t days = date_to_days((date){months[i] / 100, months[i] % 100, 1}) - STATA_FIRST_DAY;
        if (milliseconds >= 1000 * ((double)days * SECONDS_PER_DAY + 1))
            milliseconds -= 1000;
    }
    return milliseconds;
}

static bool spell_date(const time_coding *coding, double number, text *out) {
    const double day = 1000.0 * SECONDS_PER_DAY;
    double milliseconds = rint(number * (day / coding->per_day));
    milliseconds = coding->per_day == 1 ? 1000 * floor(milliseconds / 1000) : milliseconds;
    milliseconds = coding->has_leap_seconds ? without_leap_seconds(milliseconds) : milliseconds;
    double days = floor(milliseconds / day);
    date when;
    if (!date_from_days(days + coding->first_day, &when))
        return false;
    int clock = (int)(milliseconds - days * day), seconds = clock / 1000;
    text_print(out, "%04d-%02d-%02d", when.year, when.month, when.day);
    if (clock)
        text_print(out, " %02d:%02d:%02d", seconds / 3600, seconds / 60 % 60, seconds % 60);
    if (clock % 1000)
        text_print(out, ".%03d", clock % 1000);
    return true;
}

void time_coding_spell(const time_coding *coding, double number, text *out) {
    char period = coding->period;
    double per_year = period == 'h' ? 2 : period == 'q' ? 4 : period == 'm' ? 12 : 52;
    double years = floor(number / per_year);
    if (period && number == floor(number))
        text_print(out, "%.0f%c%.0f", 1960 + years, period, number - years * per_year + 1);
    else if (isfinite(number) && !(coding->per_day && spell_date(coding, number, out)))
        text_exact(out, number);
}
