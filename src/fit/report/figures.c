#include "fit/report/figures.h"

#include <math.h>
#include <string.h>

const char figure_stars_note[] = "* p < 0.1, ** p < 0.05, *** p < 0.01.";
const char figure_bootstrap_note[] =
    "A bootstrap's p-values take the estimate as normal, with the resamples' standard deviation.";

static const char *or_empty(const char *words) {
    return words ? words : "";
}

const char *figure_fixed(table *sheet, double value, int decimals) {
    if (isnan(value))
        return "";
    const char *words = or_empty(text_format(&sheet->memory, "%.*f", decimals, value));
    return words + (*words == '-' && !words[strspn(words, "-0.")]);
}

const char *figure_beside(table *sheet, double value, double se, int least_decimals) {
    double size = se > 0 ? se : fabs(value) / 100;
    int decimals = size > 0 ? (int)fmax(least_decimals, 1 - floor(log10(size))) : least_decimals;
    if (decimals > 8 || fabs(value) >= 1e7)
        return or_empty(text_format(&sheet->memory, "%.*e", least_decimals, value));
    return figure_fixed(sheet, value, size >= 100 ? 1 : decimals);
}

const char *figure_p(table *sheet, double p) {
    return p < 0.0005 ? "<0.001" : figure_fixed(sheet, p, 3);
}

const char *figure_stars(double p) {
    return p < 0.01 ? "***" : p < 0.05 ? "**" : p < 0.1 ? "*" : "";
}
