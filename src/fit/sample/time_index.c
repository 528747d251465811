#include "fit/sample/key_index.h"
#include "fit/time/time_scale.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static bool locate(const data_table *data, const data_column *column, const moment *culprit,
                   problem *why) {
    size_t row = 0;
    while (row + 1 < data->rows && column->codes[row] != culprit->code)
        row++;
    problem_prefix(why, "column '%.80s' has '%.80s', which ", column->name, culprit->words);
    return DATA_LOCATED(data, data->lines[row], why);
}

static int by_tick(const void *first, const void *second) {
    const moment *a = first, *b = second;
    return a->tick != b->tick ? (a->tick < b->tick ? -1 : 1) : strcmp(a->words, b->words);
}

static int64_t common_step(const time_scale *scale) {
    int64_t step = 0;
    for (size_t i = 1; i < scale->count; i++)
        for (int64_t gap = scale->moments[i].tick - scale->moments[i - 1].tick; gap;) {
            int64_t rest = step % gap;
            step = gap;
            gap = rest;
        }
    return step ? step : 1;
}

/* A period that gathers several dates is named for itself. */
static void name_periods(key_index *periods, arena *memory, frequency each) {
    text name = {0};
    for (size_t period = 0; period < periods->count; period++) {
        text_clear(&name);
        frequency_spell(&name, each, periods->dates[period]);
        periods->labels[period] = arena_string(memory, text_string(&name));
    }
    memory->failed |= name.failed;
    text_free(&name);
}

static void number_periods(key_index *periods, arena *memory, time_scale *scale, frequency each) {
    qsort(scale->moments, scale->count, sizeof *scale->moments, by_tick);
    int64_t step = each == NO_FREQUENCY ? common_step(scale) : 1;
    for (const moment *at = scale->moments; at < moments_end(scale); at++) {
        size_t period = periods->count;
        if (at == scale->moments || at->tick != at[-1].tick) {
            periods->labels[period] = at->words;
            periods->dates[period] = at->within;
            periods->times[periods->count++] =
                each == AS_OBSERVED ? (int64_t)period : (at->tick - scale->moments->tick) / step;
        }
        periods->of_code[at->code] = periods->count - 1;
    }
    const char *unit = each == AS_OBSERVED ? "observed period" : scale->unit;
    periods->step = unit ? text_format(memory, "%" PRId64 " %s%s", step, unit, plural(step))
                         : text_format(memory, "%.15g", (double)step * scale->tick_size);
    periods->grain = scale->grain;
    if (each <= DAILY && scale->grain <= DAILY && periods->count < scale->count)
        name_periods(periods, memory, each);
}

bool time_index_create(key_index *periods, arena *memory, const data_table *data,
                       const data_column *column, const data_selection *wanted, remarks *said,
                       problem *why) {
    size_t count = column->label_count;
    *periods = (key_index){.of_code = ARENA_NEW(memory, size_t, count),
                           .labels = ARENA_NEW(memory, const char *, count),
                           .times = ARENA_NEW(memory, int64_t, count),
                           .dates = ARENA_NEW(memory, date, count)};
    time_scale scale = {.moments = ARENA_NEW(memory, moment, count),
                        .order = wanted->dates,
                        .expected = wanted->each};
    if (memory->failed)
        return NO_MEMORY(why);
    for (size_t code = 0; code < count; code++)
        periods->of_code[code] = NOT_FOUND;
    if (!time_scale_read(&scale, column, false, why) ||
        (wanted->each <= DAILY && !time_scale_regroup(&scale, wanted->each, why)))
        return locate(data, column, scale.culprit, why);
    number_periods(periods, memory, &scale, wanted->each);
    if (scale.reading && scale.grain != wanted->each)
        REMARK(said, REMARK_DATA, "The times %s to %s were read as %s.", scale.moments->words,
               moments_end(&scale)[-1].words, scale.reading);
    return !memory->failed || NO_MEMORY(why);
}
