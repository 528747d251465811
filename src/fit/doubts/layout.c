#include "fit/doubts/layout.h"

#include <stdlib.h>
#include <string.h>

static const char lengthen[] =
    "pivot_longer in R's tidyr, melt in pandas, or reshape long in Stata";
static const char widen[] = "pivot_wider in R's tidyr, pivot in pandas, or reshape wide in Stata";

static size_t years_in(const char *name) {
    size_t count = 0;
    for (size_t length; *name; name += larger(length, 1)) {
        length = strspn(name, "0123456789");
        count += (length == 4 || length == 6 || length == 8) &&
                 (text_starts(name, "18") || text_starts(name, "19") || text_starts(name, "20"));
    }
    return count;
}

static const char *column_among(const data_table *data, const char *const *names) {
    for (size_t i = 0; i < data->name_count; i++)
        if (text_choice(data->names[i], names) >= 0)
            return data->names[i];
    return NULL;
}

static const char *series_column(const data_table *data) {
    static const char *const names[] = {
        "series",         "series_code", "series_name",   "indicator", "indicator_code",
        "indicator_name", "variable",    "variable_name", "var",       "measure",
        "subject",        "na_item",     "element",       "item",      NULL};
    return column_among(data, names);
}

static bool explain_wide(const data_table *data, problem *why) {
    size_t years = 0;
    const char *first = NULL;
    for (size_t i = 0; i < data->name_count; i++) {
        years += years_in(data->names[i]);
        first = first || !years ? first : data->names[i];
    }
    if (years < 3)
        return false;
    problem_append(why,
                   ". The layout is wide, with a column for each period, such as '%.30s'; reshape "
                   "it to a row for each unit and period, with %s",
                   first, lengthen);
    if (series_column(data))
        problem_append(why, "; then give each of '%.30s' a column", series_column(data));
    return true;
}

static void peek(data_table *data) {
    enum { MOST_COLUMNS = 24, MOST_ROWS_SEEN = 50000 };
    problem ignored;
    data->excuses_text = true;
    data->row_limit = MOST_ROWS_SEEN;
    for (size_t i = 0; i < smaller(data->name_count, MOST_COLUMNS); i++)
        data_select(data, data->names[i], COLUMN_TEXT, &ignored);
    data_read(data, &ignored);
}

static const char *column_holding(const data_table *data, const char *name) {
    for (size_t i = 0; i < data->column_count; i++) {
        const data_column *column = data->columns[i];
        for (size_t code = 0; code < column->label_count; code++)
            if (text_same(name, (column->titles ? column->titles : column->labels)[code]))
                return column->name;
    }
    return NULL;
}

static bool has_distinct_cells(const data_table *data, const char *name) {
    for (size_t i = 0; i < data->column_count; i++)
        if (text_same(name, data->columns[i]->name) && data->columns[i]->kind == COLUMN_TEXT)
            return data->rows > 2 && data->columns[i]->label_count == data->rows;
    return false;
}

void layout_explain_unknown(data_table *data, const char *unit, const char *time, problem *why) {
    static const char *const values[] = {"value", "values", "obs_value", "val", NULL};
    const char *name = data->unknown_name;
    if (!name || (!data_has(data, time) && explain_wide(data, why)))
        return;
    peek(data);
    const char *series = column_holding(data, name);
    if (!data_has(data, unit) && has_distinct_cells(data, time))
        problem_append(
            why,
            ". The layout is wide, with one row for each period; reshape it to a row for "
            "each unit and period, with %s",
            lengthen);
    else if (data_has(data, unit) && has_distinct_cells(data, unit))
        explain_wide(data, why);
    else if (data_has(data, unit) && data_has(data, time) &&
             ((series && !text_same(series, unit) && !text_same(series, time)) ||
              (series_column(data) && column_among(data, values))))
        problem_append(why,
                       ". The layout is stacked, with the variables named in '%.30s'; reshape it "
                       "to a column for each, with %s",
                       series ? series : series_column(data), widen);
}

void layout_explain_repeats(const data_table *data, problem *why) {
    if (series_column(data))
        problem_append(
            why,
            ". If the layout is stacked, with the variables named in '%.30s', reshape it "
            "to a column for each, with %s",
            series_column(data), widen);
}
