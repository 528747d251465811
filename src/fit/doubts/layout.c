#include "fit/doubts/layout.h"

#include "fit/doubts/advice.h"
#include "fit/doubts/repeats.h"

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

static bool has_one_value(const data_table *data, size_t position) {
    return position < data->column_count && data->columns[position]->label_count == 1;
}

/* One that varies in the rows seen comes first. */
static const char *column_among(const data_table *seen, const char *const *names) {
    const char *first = NULL;
    for (size_t i = 0; i < seen->name_count; i++) {
        if (text_choice(seen->names[i], names) < 0)
            continue;
        if (!has_one_value(seen, i))
            return seen->names[i];
        first = first ? first : seen->names[i];
    }
    return first;
}

static const char *series_column(const data_table *seen) {
    static const char *const names[] = {
        "series",         "series_code", "series_name",   "indicator", "indicator_code",
        "indicator_name", "variable",    "variable_name", "var",       "measure",
        "subject",        "na_item",     "element",       "item",      NULL};
    return column_among(seen, names);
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

static void explain_unknown(const data_table *data, const char *name, const char *unit,
                            const char *time, problem *why) {
    static const char *const values[] = {"value", "values", "obs_value", "val", NULL};
    if (!data_has(data, time) && explain_wide(data, why))
        return;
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

void layout_explain_unknown(const data_table *data, const char *unit, const char *time,
                            problem *why) {
    if (!data->unknown_name)
        return;
    data_table seen;
    data_peek(&seen, data);
    explain_unknown(&seen, data->unknown_name, unit, time, why);
    data_free(&seen);
}

static void offer_condition(const repeat_cause *cause, const char *where, problem *why) {
    arena scratch = {0};
    text condition = {0};
    problem_append(why, ". Such rows differ in");
    if (where)
        text_print(&condition, "(%s) and ", where);
    for (size_t i = 0; i < cause->count; i++) {
        const data_column *column = cause->columns[i];
        problem_append(why, "%s '%.30s'", i ? " and" : "", column->name);
        text_put(&condition, i ? " and " : "");
        advice_column(&condition, column->name);
        text_put(&condition, " == ");
        advice_text(&condition,
                    (column->titles ? column->titles : column->labels)[column->codes[cause->row]]);
    }
    problem_append(why, "; to keep one kind, use %.400s",
                   advice_flag(&scratch, "--where", &condition));
    arena_free(&scratch);
}

void layout_explain_repeats(const data_table *data, const data_column *unit,
                            const data_column *time, const char *where, problem *why) {
    data_table seen;
    data_peek(&seen, data);
    repeat_cause cause = repeats_find_cause(data, &seen, unit, time);
    const char *series = cause.count       ? cause.columns[0]->name
                         : cause.were_seen ? NULL
                                           : series_column(&seen);
    if (cause.count)
        offer_condition(&cause, where, why);
    if (series)
        problem_append(
            why,
            ". If the layout is stacked, with the variables named in '%.30s', reshape it "
            "to a column for each, with %s",
            series, widen);
    data_free(&seen);
}
