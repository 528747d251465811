#include "fit/sample/table_rows.h"

#include <stdlib.h>

/* A stable counting sort. */
static void sort_by(const table_rows *work, const data_column *column, const key_index *keys,
                    const uint32_t *rows, uint32_t *sorted, arena *scratch) {
    size_t *starts = ARENA_NEW(scratch, size_t, keys->count + 1);
    if (scratch->failed)
        return;
    for (size_t i = 0; i < work->ordered; i++)
        starts[keys->of_code[column->codes[rows[i]]] + 1]++;
    for (size_t key = 1; key < keys->count; key++)
        starts[key] += starts[key - 1];
    for (size_t i = 0; i < work->ordered; i++)
        sorted[starts[keys->of_code[column->codes[rows[i]]]]++] = rows[i];
}

static bool list_rows(table_rows *work, problem *why) {
    work->order = ARENA_NEW(&work->memory, uint32_t, work->data->rows);
    work->missing = ARENA_NEW(&work->memory, loss_count, work->data->name_count);
    if (work->memory.failed)
        return NO_MEMORY(why);
    for (size_t row = 0; row < work->data->rows; row++)
        if (unit_of(work, row) == NOT_FOUND)
            count_missing(work, work->unit_column, row);
        else if (period_of(work, row) == NOT_FOUND)
            count_missing(work, work->time_column, row);
        else
            work->order[work->ordered++] = (uint32_t)row;
    return true;
}

/* As most tables come, and with no duplicate. */
static bool is_in_order(const table_rows *work) {
    for (size_t i = 1; i < work->ordered; i++) {
        size_t row = work->order[i], before = work->order[i - 1];
        if (unit_of(work, row) == unit_of(work, before)
                ? period_of(work, row) <= period_of(work, before)
                : unit_of(work, row) < unit_of(work, before))
            return false;
    }
    return true;
}

static bool sort_rows(table_rows *work, problem *why) {
    arena scratch = {0};
    uint32_t *by_time = ARENA_NEW(&scratch, uint32_t, work->ordered);
    sort_by(work, work->time_column, &work->periods, work->order, by_time, &scratch);
    sort_by(work, work->unit_column, &work->units, by_time, work->order, &scratch);
    bool sorted = !scratch.failed;
    arena_free(&scratch);
    return sorted || NO_MEMORY(why);
}

bool rows_blame(const table_rows *work, size_t row, problem *why) {
    problem_append(why, " (%.80s %.80s, %.80s %.80s)", work->unit_column->name,
                   work->units.labels[unit_of(work, row)], work->time_column->name,
                   work->periods.labels[period_of(work, row)]);
    return DATA_LOCATED(work->data, work->data->lines[row], why);
}

static bool refuse_duplicates(const table_rows *work, problem *why) {
    size_t repeats = 0, first = 0;
    for (size_t i = 1; i < work->ordered; i++) {
        size_t row = work->order[i], before = work->order[i - 1];
        if (unit_of(work, row) == unit_of(work, before) &&
            period_of(work, row) == period_of(work, before))
            first = !repeats++ || row < work->order[first] ? i : first;
    }
    if (!repeats)
        return true;
    problem_set(why, EXIT_BAD_INPUT, "duplicate of the unit and time on %s %zu",
                work->data->row_word, (size_t)work->data->lines[work->order[first - 1]]);
    (void)rows_blame(work, work->order[first], why);
    if (repeats > 1)
        problem_append(why, "; %zu rows repeat an earlier one", repeats);
    return false;
}

bool rows_sort(table_rows *work, problem *why) {
    return list_rows(work, why) &&
           (is_in_order(work) || (sort_rows(work, why) && refuse_duplicates(work, why)));
}

size_t rows_shifted(const table_rows *work, size_t position, int lag, bool *beyond_end) {
    const int64_t *times = work->periods.times;
    size_t own = work->order[position], unit = unit_of(work, own);
    uint64_t wanted = (uint64_t)abs(lag);
    *beyond_end = false;
    for (size_t at = position; at < work->ordered && unit_of(work, work->order[at]) == unit;
         at = lag < 0 ? at + 1 : at - 1) {
        size_t row = work->order[at];
        uint64_t apart = (uint64_t)llabs(times[period_of(work, own)] - times[period_of(work, row)]);
        if (apart >= wanted)
            return apart == wanted ? row : NOT_FOUND;
    }
    *beyond_end = true;
    return NOT_FOUND;
}

bool rows_levels(table_rows *work, const data_column *column, key_index *levels, problem *why) {
    if (column != work->unit_column && column != work->time_column)
        return level_index_create(levels, &work->memory, work->data, column, work->said, why);
    *levels = column == work->unit_column ? work->units : work->periods;
    return true;
}
