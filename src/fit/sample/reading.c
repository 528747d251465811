#include "fit/sample/reading.h"

#include "fit/doubts/aggregates.h"
#include "fit/doubts/codes.h"
#include "fit/doubts/habits.h"
#include "fit/doubts/layout.h"
#include "fit/sample/alignment.h"
#include "fit/sample/filters.h"
#include "fit/sample/hidden_lags.h"
#include "fit/sample/model.h"
#include "fit/sample/relations.h"
#include "fit/sample/row_values.h"
#include "fit/sample/spells.h"

static bool select_keys(table_rows *work, const data_selection *wanted, problem *why) {
    work->unit_column = data_select(work->data, wanted->unit, COLUMN_TEXT, why);
    if (!work->unit_column)
        return LOCATED(why, "--unit: ");
    work->time_column = data_select(work->data, wanted->time, COLUMN_TEXT, why);
    if (!work->time_column)
        return LOCATED(why, "--time: ");
    return work->unit_column != work->time_column ||
           BAD_INPUT(why, "--unit and --time are both '%.80s'", wanted->unit);
}

static void move_row(sample *chosen, size_t to, size_t from) {
    chosen->table_rows[to] = chosen->table_rows[from];
    chosen->unit[to] = chosen->unit[from];
    chosen->period[to] = chosen->period[from];
}

static bool take_differences(const table_rows *work, sample *chosen, problem *why) {
    const int64_t *times = work->periods.times;
    size_t kept = 0, after_gaps = 0;
    for (size_t row = 1; row < chosen->rows; row++) {
        if (chosen->unit[row] != chosen->unit[row - 1])
            continue;
        if (times[chosen->period[row]] - times[chosen->period[row - 1]] != 1) {
            after_gaps++;
            continue;
        }
        /* `kept` is less than `row`, so what later rounds read is not yet overwritten. */
        for (size_t v = 0; v < sample_series(chosen); v++)
            chosen->values[v][kept] = chosen->values[v][row] - chosen->values[v][row - 1];
        move_row(chosen, kept++, row);
    }
    size_t firsts = chosen->rows - kept - after_gaps;
    if (after_gaps)
        REMARK(work->said, REMARK_DATA,
               "Differencing dropped each unit's first row (%zu) and %zu row%s after a gap.",
               firsts, after_gaps, plural(after_gaps));
    else
        REMARK(work->said, REMARK_DATA, "Differencing dropped each unit's first row (%zu).",
               firsts);
    chosen->rows = kept;
    chosen->differenced = true;
    return kept || BAD_INPUT(why,
                             "%s: --diff leaves no rows: no unit has two consecutive periods, "
                             "and the step of '%.80s' is %s",
                             chosen->path, chosen->time_name, work->periods.step);
}

/* Renumbers the keys that the rows still have, and returns the old number of each. */
static size_t *renumber(size_t *keys, size_t rows, size_t *count, arena *memory) {
    size_t *fresh = ARENA_NEW(memory, size_t, *count), *old = ARENA_NEW(memory, size_t, *count);
    if (memory->failed)
        return NULL;
    for (size_t row = 0; row < rows; row++)
        fresh[keys[row]] = 1;
    size_t used = 0;
    for (size_t key = 0; key < *count; key++)
        if (fresh[key]) {
            old[used] = key;
            fresh[key] = used++;
        }
    for (size_t row = 0; row < rows; row++)
        keys[row] = fresh[keys[row]];
    *count = used;
    return old;
}

static bool keep_labels(table_rows *work, sample *chosen, problem *why) {
    chosen->units = work->units.count;
    chosen->periods = work->periods.count;
    const size_t *old_unit = renumber(chosen->unit, chosen->rows, &chosen->units, &work->memory);
    const size_t *old_period =
        renumber(chosen->period, chosen->rows, &chosen->periods, &work->memory);
    arena *memory = &chosen->memory;
    chosen->unit_labels = ARENA_NEW(memory, const char *, chosen->units);
    chosen->period_labels = ARENA_NEW(memory, const char *, chosen->periods);
    chosen->times = ARENA_NEW(memory, int64_t, chosen->periods);
    chosen->step = arena_string(memory, work->periods.step);
    if (!old_unit || !old_period || memory->failed)
        return NO_MEMORY(why);
    for (size_t period = 0; period < chosen->periods; period++) {
        chosen->period_labels[period] =
            arena_string(memory, work->periods.labels[old_period[period]]);
        chosen->times[period] = work->periods.times[old_period[period]];
    }
    name_list lost = {0};
    for (size_t old = 0, unit = 0; old < work->units.count; old++)
        if (unit < chosen->units && old_unit[unit] == old)
            chosen->unit_labels[unit++] = arena_string(memory, work->units.labels[old]);
        else
            name_list_add(&lost, work->units.labels[old]);
    if (lost.count)
        REMARK(work->said, REMARK_DATA, "No rows are left of %zu unit%s (%s).", lost.count,
               plural(lost.count), lost.words);
    return !memory->failed || NO_MEMORY(why);
}

static bool keep_complete(sample *chosen, remarks *said, problem *why) {
    size_t complete = spells_complete(chosen);
    if (complete < 2)
        return BAD_INPUT(why,
                         "%s: --balanced leaves %s: %zu of the %zu units %s all %zu periods; "
                         "choose fewer periods with --where",
                         chosen->path, complete ? "too little" : "nothing", complete, chosen->units,
                         complete == 1 ? "has" : "have", chosen->periods);
    name_list lost = {0};
    size_t kept = 0, units = 0;
    for (size_t start = 0, end; start < chosen->rows; start = end) {
        const char *label = chosen->unit_labels[chosen->unit[start]];
        end = spell_end(chosen, start);
        if (end - start < chosen->periods) {
            name_list_add(&lost, label);
            continue;
        }
        for (size_t row = start; row < end; row++) {
            for (size_t v = 0; v < sample_series(chosen); v++)
                chosen->values[v][kept] = chosen->values[v][row];
            move_row(chosen, kept, row);
            chosen->unit[kept++] = units;
        }
        chosen->unit_labels[units++] = label;
    }
    if (lost.count)
        REMARK(said, REMARK_DATA, "--balanced dropped %zu unit%s (%s) with %zu row%s.", lost.count,
               plural(lost.count), lost.words, chosen->rows - kept, plural(chosen->rows - kept));
    chosen->rows = kept;
    chosen->units = units;
    return true;
}

static bool prepare_variables(table_rows *work, const sample *chosen, const variable *variables,
                              const data_selection *wanted, problem *why) {
    for (size_t v = 0; v < sample_series(chosen); v++) {
        const variable *each = &variables[v];
        if (!variable_prepare(each, wanted, &work->memory, work->said, why))
            return LOCATED(why, "%s: ", chosen->path);
        if (v && !wanted->variables)
            habits_examine_regressor(work->data, each->name,
                                     v < chosen->variables         ? "--x"
                                     : v < sample_averaged(chosen) ? "--averages-of"
                                                                   : "--common",
                                     work->said);
        for (size_t i = 0; i < each->input_count; i++)
            if (!each->inputs[i].test)
                codes_examine(work->data, each->inputs[i].column, &each->formula, work->said);
    }
    return true;
}

static bool order_rows(table_rows *work, const data_selection *wanted, problem *why) {
    const data_table *data = work->data;
    aggregates_examine(data, work->unit_column, work->said);
    if (!unit_index_create(&work->units, &work->memory, data, work->unit_column, work->time_column,
                           work->said, why) ||
        !time_index_create(&work->periods, &work->memory, data, work->time_column, wanted,
                           work->said, why))
        return false;
    if (rows_sort(work, why))
        return true;
    if (wanted->each <= DAILY && why->status == EXIT_BAD_INPUT)
        problem_append(why,
                       "; --frequency %s takes one row of a unit for each %s, and averages none",
                       frequency_names[wanted->each], frequency_unit(wanted->each));
    else if (why->status == EXIT_BAD_INPUT)
        layout_explain_repeats(data, work->unit_column, work->time_column, wanted->where, why);
    return false;
}

static bool build(table_rows *work, sample *chosen, const data_selection *wanted, problem *why) {
    data_table *data = work->data;
    variable variables[MOST_FIT_VARIABLES];
    if (!select_keys(work, wanted, why) || !model_bind(chosen, variables, data, wanted, why)) {
        layout_explain_unknown(data, wanted->unit, wanted->time, why);
        return false;
    }
    if (!filters_read(work, wanted, why))
        return false;
    chosen->path = data->path;
    chosen->rows_read = data->rows + work->rows_left_out;
    chosen->unit_name = arena_string(&chosen->memory, work->unit_column->name);
    chosen->time_name = arena_string(&chosen->memory, work->time_column->name);
    if (!prepare_variables(work, chosen, variables, wanted, why) ||
        !order_rows(work, wanted, why) || !rows_evaluate(work, variables, chosen, why) ||
        (!wanted->variables && !relations_find(chosen, variables, work, why)) ||
        (wanted->differences && !take_differences(work, chosen, why)))
        return false;
    if (!wanted->averaged)
        chosen->unaveraged = dynamics_lagged(&chosen->lags);
    if (!wanted->only_complete)
        alignment_examine(work, chosen, wanted);
    for (size_t row = 0; data->origins && row < chosen->rows; row++)
        chosen->table_rows[row] = data->origins[chosen->table_rows[row]];
    chosen->has_days = work->periods.grain == DAILY;
    if (!keep_labels(work, chosen, why) ||
        (wanted->only_complete && !keep_complete(chosen, work->said, why)))
        return false;
    if (!wanted->variables)
        hidden_lags_examine(chosen, variables, wanted->compares_units, work->said);
    return true;
}

bool sample_read(sample *chosen, data_table *data, const data_selection *wanted, remarks *said,
                 problem *why) {
    table_rows work = {.data = data, .said = said};
    bool built = build(&work, chosen, wanted, why);
    arena_free(&work.memory);
    return built;
}
