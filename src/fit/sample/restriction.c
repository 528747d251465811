#include "fit/sample/restriction.h"

#include "fit/sample/row_values.h"

#include <math.h>

bool restriction_judge(table_rows *work, const data_selection *wanted, problem *why) {
    const data_table *data = work->data;
    if (!variable_prepare(work->condition, wanted, &work->memory, work->said, why))
        return LOCATED(why, "--sample: %s: ", data->path);
    work->is_left_out = ARENA_NEW(&work->memory, bool, data->rows);
    if (!work->is_left_out)
        return NO_MEMORY(why);
    size_t count = 0, undecided = 0;
    for (size_t position = 0; position < work->ordered; position++) {
        rows_fill(work, work->condition, position);
        double value = variable_verdict(work->condition);
        count += fabs(value) > 0;
        undecided += isnan(value) != 0;
        work->is_left_out[work->order[position]] = !(fabs(value) > 0);
    }
    if (!count)
        return BAD_INPUT(why, "%s: --sample keeps none of the %zu rows", data->path, work->ordered);
    REMARK(work->said, REMARK_DATA, "--sample kept %zu of the %zu rows.", count, work->ordered);
    if (undecided)
        REMARK(work->said, REMARK_DATA, "It left out %zu row%s for want of a value to judge by.",
               undecided, plural(undecided));
    return true;
}

static void copy_row(sample *to, const sample *from, size_t row) {
    for (size_t v = 0; v < sample_series(to); v++)
        to->values[v][to->rows] = from->values[v][row];
    to->table_rows[to->rows] = from->table_rows[row];
    to->unit[to->rows] = from->unit[row];
    to->period[to->rows++] = from->period[row];
}

bool restriction_apply(table_rows *work, sample *chosen, sample *aside, problem *why) {
    size_t all = chosen->rows;
    *aside = (sample){.variables = sample_averaged(chosen)};
    if (!sample_reserve(aside, all, &work->memory))
        return NO_MEMORY(why);
    chosen->rows = 0;
    for (size_t row = 0; row < all; row++)
        copy_row(work->is_left_out[chosen->table_rows[row]] ? aside : chosen, chosen, row);
    return chosen->rows ||
           BAD_INPUT(why, "%s: no row that --sample keeps is complete", chosen->path);
}

typedef enum { UNUSED, LEADS_IN, FITTED } period_use;

/* Gives each period that has a use its place on the lead-in's scale. */
static void place_periods(const table_rows *work, const period_use *uses, size_t *numbers,
                          size_t *places, size_t *reach, lead_in *made) {
    const int64_t *times = work->periods.times;
    for (size_t old = 0, run = 0, own = 0; old < work->periods.count; old++) {
        run = old && uses[old - 1] && times[old] - times[old - 1] == 1 ? run + 1 : 0;
        if (uses[old] == FITTED) {
            places[own] = made->periods;
            reach[own++] = run;
        }
        numbers[old] = made->periods;
        made->periods += uses[old] != UNUSED;
    }
}

bool restriction_lead_in(table_rows *work, sample *chosen, const sample *aside, problem *why) {
    size_t *units = ARENA_NEW(&work->memory, size_t, work->units.count); /* from 1 */
    size_t *numbers = ARENA_NEW(&work->memory, size_t, work->periods.count);
    period_use *uses = ARENA_NEW(&work->memory, period_use, work->periods.count);
    if (work->memory.failed)
        return NO_MEMORY(why);
    for (size_t row = 0; row < chosen->rows; row++) {
        units[unit_of(work, chosen->table_rows[row])] = chosen->unit[row] + 1;
        uses[period_of(work, chosen->table_rows[row])] = FITTED;
    }
    size_t count = 0, width = aside->variables;
    for (size_t row = 0; row < aside->rows; row++)
        if (units[aside->unit[row]] && uses[aside->period[row]] != FITTED) {
            uses[aside->period[row]] = LEADS_IN;
            count++;
        }
    if (!count)
        return true;
    size_t *places = ARENA_NEW(&chosen->memory, size_t, chosen->periods);
    size_t *reach = ARENA_NEW(&chosen->memory, size_t, chosen->periods);
    lead_in_row *rows = ARENA_NEW(&chosen->memory, lead_in_row, count);
    double *values = ARENA_NEW(&chosen->memory, double, count *width);
    if (chosen->memory.failed)
        return NO_MEMORY(why);
    chosen->earlier = (lead_in){.rows = rows, .row_count = count, .places = places, .reach = reach};
    place_periods(work, uses, numbers, places, reach, &chosen->earlier);
    for (size_t row = 0; row < aside->rows; row++) {
        if (!units[aside->unit[row]] || uses[aside->period[row]] == FITTED)
            continue;
        *rows++ = (lead_in_row){units[aside->unit[row]] - 1, numbers[aside->period[row]], values};
        for (size_t v = 0; v < width; v++)
            *values++ = aside->values[v][row];
    }
    return true;
}
