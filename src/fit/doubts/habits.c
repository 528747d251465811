#include "fit/doubts/habits.h"

#include "fit/doubts/advice.h"
#include "fit/table/data_table.h"

#include <string.h>

/* The length up to the first of the `marks` that is outside brackets, quotes and exponents. */
static size_t outer_span(const char *source, const char *marks) {
    int depth = 0;
    const char *at = source;
    for (bool in_name = false; *at && (depth || !strchr(marks, *at));) {
        size_t number = in_name ? 0 : text_number_length(at);
        const char *closing = strchr("`\"'", *at) ? strchr(at + 1, *at) : NULL;
        depth += (*at == '(') - (*at == ')');
        in_name = !number && !strchr(" ()+-*/^,<>=!", *at);
        at = closing ? closing + 1 : at + larger(number, 1);
    }
    return (size_t)(at - source);
}

static void examine_sum(const char *source, const char *flag, remarks *said) {
    text list = {0};
    size_t bare = 0;
    for (const char *at = source; *at; at += *at == '+') {
        size_t length = outer_span(at, "+");
        char *copy = arena_copy(&said->memory, at, length);
        const char *term = copy ? text_trim(copy) : "";
        at += length;
        if (!*term || text_to_number(term, &(double){0}))
            continue;
        bare += !text_is_digit(*term) && !term[outer_span(term, "*/-")];
        text_print(&list, "%s%s", list.length ? "," : "", term);
    }
    const char *apart = advice_flag(&said->memory, flag, &list);
    if (bare > 1 && !source[outer_span(source, "<>=")])
        REMARK(said, REMARK_WARNING,
               "'%s' is one regressor, the sum. For a slope on each, write %s; if the sum is "
               "meant, put it in brackets.",
               source, apart);
}

static size_t position_of(const data_table *data, const char *name, size_t length) {
    for (size_t i = 0; i < data->name_count; i++)
        if (strlen(data->names[i]) == length && !strncmp(data->names[i], name, length))
            return i;
    return NOT_FOUND;
}

/* Stata's x1-x5. */
static void examine_range(const data_table *data, const char *source, const char *flag,
                          remarks *said) {
    size_t length = strcspn(source, "-"), stem = strcspn(source, "0123456789");
    if (!source[length] || stem >= length || strncmp(source, source + length + 1, stem) != 0)
        return;
    size_t first = position_of(data, source, length);
    size_t last = position_of(data, source + length + 1, strlen(source + length + 1));
    if (last == NOT_FOUND || first >= last)
        return;
    text list = {0};
    for (size_t i = first; i <= last; i++)
        text_print(&list, "%s%s", i > first ? "," : "", data->names[i]);
    REMARK(said, REMARK_WARNING,
           "'%s' is one regressor, the difference. For a range of columns, write %s; if the "
           "difference is meant, put it in brackets.",
           source, advice_flag(&said->memory, flag, &list));
}

void habits_examine_regressor(const data_table *data, const char *source, const char *flag,
                              remarks *said) {
    if (data_has(data, source))
        return;
    examine_sum(source, flag, said);
    examine_range(data, source, flag, said);
}

/* Whether some name in the source starts with one of the spellings, which bars separate. */
static bool has_spelling(const char *source, const char *spellings) {
    for (size_t length; *spellings; spellings += length + (spellings[length] == '|')) {
        length = strcspn(spellings, "|");
        for (const char *at = source; *at; at++)
            if ((at == source || strchr(" (+-*/^#:", at[-1])) && !strncmp(at, spellings, length))
                return true;
    }
    return false;
}

static bool is_spaced_list(const data_table *data, const char *source) {
    size_t length = outer_span(source, " ");
    const char *next = source + length + strspn(source + length, " ");
    return *next && position_of(data, source, length) != NOT_FOUND &&
           position_of(data, next, outer_span(next, " ")) != NOT_FOUND;
}

const char *habits_explain(const data_table *data, const char *source) {
    static const struct {
        const char *spellings, *advice;
    } habits[] = {
        {"as.factor(|C(", "dummies are written factor(v) or i.v"},
        {"L(|l(|F(|f(", "there are no ranges of lags or leads; list each, as in L.x,L2.x"},
        {"S.|s.|S4.|S12.", "there are no seasonal differences; write one as x - L4.x"},
        {"I(", "there is no I(); write the formula without it, as in x^2"},
        {"poly(", "there is no poly(); list the powers, as in x,x^2"},
        {"c.", "there is no c. prefix; the product of two variables is written a*b"},
    };
    for (size_t i = 0; i < COUNT_OF(habits); i++)
        if (has_spelling(source, habits[i].spellings))
            return habits[i].advice;
    if (source[outer_span(source, "#:")])
        return "the product of two variables is written a*b, and brings no other term with it";
    if (source[outer_span(source, "~")] && !strstr(source, "~="))
        return "the outcome goes in --y, and the regressors in --x with commas between them";
    return is_spaced_list(data, source) ? "variables are separated by commas" : NULL;
}

const char *habits_option(const char *name) {
    static const char *const pairs[][2] = {{"if", "sample"},
                                           {"clusters", "cluster"},
                                           {"hypothesis", "wald"},
                                           {"subset", "where"},
                                           {"query", "where"},
                                           {"filter", "where"},
                                           {"cr_lags", "average-lags"},
                                           {"crosssectional", "averages-of"},
                                           {"cr", "averages-of"},
                                           {"na", "missing"},
                                           {"na_values", "missing"},
                                           {"na.strings", "missing"},
                                           {"freq", "frequency"},
                                           {"vce", "se"},
                                           {"vcov", "se"},
                                           {"cov_type", "se"},
                                           {"id", "unit"},
                                           {"entity", "unit"},
                                           {"panel", "unit"},
                                           {"reps", "resamples"}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (text_choice(name, (const char *const[]){pairs[i][0], NULL}) == 0)
            return pairs[i][1];
    return NULL;
}
