#include "fit/sample/row_choice.h"

#include "fit/doubts/aggregates.h"
#include "fit/sample/alignment.h"
#include "fit/sample/restriction.h"
#include "fit/sample/row_values.h"
#include "fit/sample/spells.h"

static void move_row(sample *chosen, size_t to, size_t from) {
    chosen->table_rows[to] = chosen->table_rows[from];
    chosen->unit[to] = chosen->unit[from];
    chosen->period[to] = chosen->period[from];
}

static bool take_differences(const table_rows *work, sample *chosen, problem *why) {
    const int64_t *times = work->periods.times;
    size_t kept = 0, firsts = 0, after_gaps = 0;
    for (size_t row = 0; row < chosen->rows; row++) {
        bool is_wanted = !work->condition || !work->is_left_out[chosen->table_rows[row]];
        if (!row || chosen->unit[row] != chosen->unit[row - 1]) {
            firsts += is_wanted;
            continue;
        }
        if (times[chosen->period[row]] - times[chosen->period[row - 1]] != 1) {
            after_gaps += is_wanted;
            continue;
        }
        /* `kept` is less than `row`, so what later rounds read is not yet overwritten. */
        for (size_t v = 0; v < sample_series(chosen); v++)
            chosen->values[v][kept] = chosen->values[v][row] - chosen->values[v][row - 1];
        move_row(chosen, kept++, row);
    }
    if (after_gaps)
        REMARK(work->said, REMARK_DATA,
               "Differencing dropped each unit's first row (%zu) and %zu row%s after a gap.",
               firsts, after_gaps, plural(after_gaps));
    else if (firsts)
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
    bool *is_wanted = ARENA_NEW(&work->memory, bool, work->units.count);
    if (!old_unit || !old_period || !is_wanted || memory->failed)
        return NO_MEMORY(why);
    memset(is_wanted, !work->condition, work->units.count);
    for (size_t at = 0; work->condition && at < work->ordered; at++)
        is_wanted[unit_of(work, work->order[at])] |= !work->is_left_out[work->order[at]];
    for (size_t period = 0; period < chosen->periods; period++) {
        chosen->period_labels[period] =
            arena_string(memory, work->periods.labels[old_period[period]]);
        chosen->times[period] = work->periods.times[old_period[period]];
    }
    name_list lost = {0};
    for (size_t old = 0, unit = 0; old < work->units.count; old++)
        if (unit < chosen->units && old_unit[unit] == old)
            chosen->unit_labels[unit++] = arena_string(memory, work->units.labels[old]);
        else if (is_wanted[old])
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

/* Those of the units that --sample keeps. */
static bool examine_aggregates(table_rows *work, const sample *chosen, problem *why) {
    bool *is_used = ARENA_NEW(&work->memory, bool, work->unit_column->label_count);
    if (!is_used)
        return NO_MEMORY(why);
    for (size_t row = 0; row < chosen->rows; row++)
        is_used[work->unit_column->codes[chosen->table_rows[row]]] = true;
    aggregates_examine(work->data, work->unit_column, is_used, work->said);
    return true;
}

bool rows_choose(table_rows *work, sample *chosen, const variable *variables,
                 const data_selection *wanted, problem *why) {
    sample aside;
    if (!rows_evaluate(work, variables, chosen, why) ||
        (!work->condition && !rows_check_common(work, chosen, why)) ||
        (wanted->differences && !take_differences(work, chosen, why)))
        return false;
    if (work->condition &&
        (!restriction_apply(work, chosen, &aside, why) || !rows_check_common(work, chosen, why) ||
         !examine_aggregates(work, chosen, why)))
        return false;
    if (!wanted->only_complete)
        alignment_examine(work, chosen, wanted);
    return keep_labels(work, chosen, why) &&
           (!wanted->only_complete || keep_complete(chosen, work->said, why)) &&
           (!work->condition || restriction_lead_in(work, chosen, &aside, why));
}

bool rows_find_used(table_rows *work, const sample *chosen, const variable *variables,
                    const data_selection *wanted, bool *used, problem *why) {
    loss_count *missing = work->missing;
    work->missing = ARENA_NEW(&work->memory, loss_count, work->data->name_count);
    if (!work->missing)
        return NO_MEMORY(why);
    memcpy(work->missing, missing, work->data->name_count * sizeof *missing);
    sample trial = *chosen;
    trial.memory = (arena){0};
    bool found = rows_choose(work, &trial, variables, wanted, why);
    for (size_t row = 0; found && row < trial.rows; row++)
        used[trial.table_rows[row]] = true;
    for (size_t position = 1; wanted->differences && position < work->ordered; position++)
        used[work->order[position - 1]] |= used[work->order[position]];
    arena_free(&trial.memory);
    work->missing = missing;
    return found;
}
