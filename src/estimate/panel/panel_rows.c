/* From the caller's rows to patterns and blocks. */
#include "base/hash_map.h"
#include "estimate/panel/panel.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    size_t rows;
    const size_t *unit;
    const int64_t *time;
    const double *const *columns;
    arena memory;
    hash_map times;
    size_t *period_of; /* by a time's number in `times` */
    size_t *starts;    /* [unit]: where its rows begin in `order` */
    struct dated_row *order;
    size_t *pattern_of;
} input;

typedef struct dated_row {
    int64_t time;
    size_t row;
} dated_row;

static int by_time(const void *a, const void *b) {
    int64_t first = ((const dated_row *)a)->time, second = ((const dated_row *)b)->time;
    return (first > second) - (first < second);
}

static hash time_key(int64_t time) {
    return (hash){(uint64_t)time, hash_mix((uint64_t)time)};
}

static scce_status sort_unit(dated_row *rows, size_t count) {
    bool sorted = true;
    for (size_t i = 1; i < count; i++)
        sorted &= rows[i - 1].time < rows[i].time;
    if (!sorted)
        qsort(rows, count, sizeof *rows, by_time);
    for (size_t i = 1; !sorted && i < count; i++)
        if (rows[i - 1].time == rows[i].time)
            return SCCE_DUPLICATE_ROW;
    return count ? SCCE_OK : SCCE_BAD_ARGUMENT;
}

static scce_status sort_rows(input *in, scce_panel *panel) {
    for (size_t row = 0; row < in->rows; row++) {
        if (in->unit[row] >= in->rows)
            return SCCE_BAD_ARGUMENT;
        panel->units = larger(panel->units, in->unit[row] + 1);
    }
    size_t *starts = in->starts = ARENA_NEW(&in->memory, size_t, panel->units + 2);
    in->order = ARENA_NEW(&in->memory, dated_row, in->rows);
    if (in->memory.failed)
        return SCCE_NO_MEMORY;
    for (size_t row = 0; row < in->rows; row++)
        starts[in->unit[row] + 2]++;
    for (size_t unit = 1; unit <= panel->units; unit++)
        starts[unit + 1] += starts[unit];
    for (size_t row = 0; row < in->rows; row++) {
        in->order[starts[in->unit[row] + 1]++] = (dated_row){in->time[row], row};

        /* In a sorted, balanced panel the unit before had the same time. */
        bool is_known = row && in->time[row] == in->time[row - in->times.count];
        if (!is_known && hash_map_add(&in->times, time_key(in->time[row])) == NOT_FOUND)
            return SCCE_NO_MEMORY;
    }
    panel->periods = in->times.count;
    scce_status status = SCCE_OK;
    for (size_t unit = 0; unit < panel->units && !status; unit++)
        status = sort_unit(in->order + starts[unit], starts[unit + 1] - starts[unit]);
    return status;
}

static bool find_patterns(input *in, scce_panel *panel) {
    hash_map seen = {0};
    size_t *lengths = ARENA_NEW(&in->memory, size_t, panel->units);
    in->pattern_of = ARENA_NEW(&in->memory, size_t, panel->units);
    bool fine = !in->memory.failed;
    for (size_t unit = 0; fine && unit < panel->units; unit++) {
        hash key = {0, 0};
        for (size_t at = in->starts[unit]; at < in->starts[unit + 1]; at++)
            key = hash_word(key, (uint64_t)in->order[at].time);
        lengths[unit] = in->starts[unit + 1] - in->starts[unit];
        in->pattern_of[unit] = hash_map_add(&seen, key);
        fine = in->pattern_of[unit] != NOT_FOUND;
    }
    panel->pattern_count = seen.count;
    hash_map_free(&seen);
    return fine && panel_place_units(panel, in->pattern_of, lengths);
}

static bool number_periods(input *in, scce_panel *panel) {
    dated_row *distinct = ARENA_NEW(&in->memory, dated_row, panel->periods);
    in->period_of = ARENA_NEW(&in->memory, size_t, panel->periods);
    if (in->memory.failed)
        return false;
    for (size_t row = 0, found = 0; found < panel->periods; row++)
        if (hash_map_find(&in->times, time_key(in->time[row])) == found) {
            distinct[found] = (dated_row){in->time[row], found};
            found++;
        }
    qsort(distinct, panel->periods, sizeof *distinct, by_time);
    for (size_t period = 0; period < panel->periods; period++) {
        panel->times[period] = distinct[period].time;
        in->period_of[distinct[period].row] = period;
    }
    return true;
}

static bool copy_values(const input *in, scce_panel *panel) {
    for (size_t unit = 0; unit < panel->units; unit++) {
        unit_pattern *pattern = &panel->patterns[in->pattern_of[unit]];
        const dated_row *rows = in->order + in->starts[unit];
        size_t member = panel->places[unit] - pattern->first_block * LANES;
        for (size_t t = 0; t < pattern->rows; t++)
            pattern->sources[member * pattern->rows + t] = rows[t].row;
        for (size_t t = 0; member == 0 && t < pattern->rows; t++)
            pattern->periods[t] = in->period_of[hash_map_find(&in->times, time_key(rows[t].time))];
        for (size_t variable = 0; variable < panel->variables; variable++) {
            double *out = panel_series(panel, pattern, member, variable);
            for (size_t t = 0; t < pattern->rows; t++)
                if (!(fabs(out[t * pattern->width] = in->columns[variable][rows[t].row]) <
                      LARGEST_VALUE))
                    return false;
        }
    }
    panel_centre(panel);
    return true;
}

static scce_status arrange(input *in, scce_panel *panel) {
    scce_status status = sort_rows(in, panel);
    if (status)
        return status;
    if (!find_patterns(in, panel) || !number_periods(in, panel))
        return SCCE_NO_MEMORY;
    return copy_values(in, panel) ? SCCE_OK : SCCE_NOT_FINITE;
}

scce_status panel_from_rows(scce_panel **panel, size_t rows, const size_t *unit,
                            const int64_t *time, size_t variables, const double *const *columns) {
    input in = {.rows = rows, .unit = unit, .time = time, .columns = columns};
    scce_panel *made = malloc(sizeof *made);
    if (!made)
        return SCCE_NO_MEMORY;
    *made = (scce_panel){.variables = variables, .rows = rows};
    scce_status status = arrange(&in, made);
    hash_map_free(&in.times);
    arena_free(&in.memory);
    if (status)
        scce_panel_free(made);
    else
        *panel = made;
    return status;
}

scce_status scce_panel_create(scce_panel **panel, size_t rows, const size_t *unit,
                              const int64_t *time, const double *y, size_t regressors,
                              const double *const *x) {
    if (panel)
        *panel = NULL;
    if (!panel || !rows || !unit || !time || !y || !x || regressors < 1 ||
        regressors > SCCE_MAX_REGRESSORS)
        return SCCE_BAD_ARGUMENT;
    const double *columns[MOST_VARIABLES] = {y};
    for (size_t j = 0; j < regressors; j++) {
        columns[j + 1] = x[j];
        if (!x[j])
            return SCCE_BAD_ARGUMENT;
    }
    return panel_from_rows(panel, rows, unit, time, regressors + 1, columns);
}
