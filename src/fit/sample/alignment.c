#include "fit/sample/alignment.h"

#include "fit/doubts/advice.h"

/* Whether such periods would join some dates, and no two of one unit. */
static bool would_align(table_rows *work, frequency each) {
    const key_index *periods = &work->periods;
    int64_t *joined = ARENA_NEW(&work->memory, int64_t, periods->count);
    bool joins = false;
    for (size_t period = 0; joined && period < periods->count; period++) {
        joined[period] = frequency_period(each, periods->dates[period]);
        joins |= period && joined[period] == joined[period - 1];
    }
    for (size_t i = 1; joins && i < work->ordered; i++) {
        size_t row = work->order[i], before = work->order[i - 1];
        joins = unit_of(work, row) != unit_of(work, before) ||
                joined[period_of(work, row)] != joined[period_of(work, before)];
    }
    return joins;
}

static frequency aligning_frequency(table_rows *work, const data_selection *wanted) {
    frequency grain = work->periods.grain;
    bool is_free = wanted->each > DAILY && grain <= DAILY;
    for (frequency each = YEARLY; is_free && each <= grain; each++)
        if (would_align(work, each))
            return each;
    return NO_FREQUENCY;
}

/* Leaves out the thin periods at either end, if there are no others. */
static const char *trimming(const table_rows *work, const size_t *counts, size_t most) {
    const key_index *periods = &work->periods;
    size_t first = 0, last = periods->count - 1;
    while (first < last && counts[first] <= most)
        first++;
    while (last > first && counts[last] <= most)
        last--;
    for (size_t period = first; period <= last; period++)
        if (counts[period] && counts[period] <= most)
            return "--where";
    text condition = {0};
    for (size_t end = 0; end < 2; end++) {
        const char *label = periods->labels[end ? last : first];
        if (end ? last + 1 == periods->count : first == 0)
            continue;
        text_put(&condition, condition.length ? " and " : "");
        advice_column(&condition, work->time_column->name);
        text_put(&condition, end ? " <= " : " >= ");
        if (periods->grain == NO_FREQUENCY && text_to_number(label, &(double){0}))
            text_put(&condition, label);
        else
            advice_text(&condition, label);
    }
    return advice_flag(&work->said->memory, "--where", &condition);
}

void alignment_examine(table_rows *work, const sample *chosen, const data_selection *wanted) {
    size_t *counts = ARENA_NEW(&work->memory, size_t, work->periods.count), units = 0;
    if (!counts || !wanted->compares_units)
        return;
    for (size_t row = 0; row < chosen->rows; row++) {
        counts[chosen->period[row]]++;
        units += !row || chosen->unit[row] != chosen->unit[row - 1];
    }
    name_list thin = {0};
    size_t most = smaller(2, units / 2), first = 0;
    for (size_t period = 0; period < work->periods.count; period++)
        if (counts[period] && counts[period] <= most)
            name_list_add(&thin, work->periods.labels[period]);
    while (thin.count && counts[chosen->period[first]] > most)
        first++;
    frequency each = aligning_frequency(work, wanted);
    text words = {0};
    if (thin.count)
        text_print(&words,
                   "Only one or two units are in %zu period%s (%s; first on %s %zu), so averages "
                   "there are little but their own data. ",
                   thin.count, plural(thin.count), thin.words, work->data->row_word,
                   (size_t)work->data->lines[chosen->table_rows[first]]);
    if (each != NO_FREQUENCY)
        REMARK(work->said, REMARK_WARNING,
               "%sThe units date the same %s differently; --frequency %s puts them together.",
               text_string(&words), frequency_unit(each), frequency_names[each]);
    else if (thin.count)
        REMARK(work->said, REMARK_WARNING, "%sTo leave them out, use %s.", text_string(&words),
               trimming(work, counts, most));
    text_free(&words);
}
