#include "fit/table/subset.h"

#include "fit/table/column.h"

#include <float.h>
#include <math.h>

size_t data_blank_code(const data_table *data, data_column *column, double code) {
    /* Stata keeps most numbers in single precision. */
    double single = fabs(code) <= FLT_MAX && code != floor(code) ? (float)code : code;
    size_t count = 0;
    for (double *at = column->numbers; at < column->numbers + data->rows; at++)
        if (*at == code || *at == single) {
            *at = NAN;
            count++;
        }
    return count;
}

bool data_refuse_text(const data_table *data, const bool *among, problem *why) {
    for (size_t i = 0; i < data->column_count; i++)
        if (!column_refuse_excused(data, data->columns[i], among, why))
            return LOCATED(why, "%s: ", data->path);
    return true;
}

static void keep_texts(data_table *data, data_column *column, size_t rows) {
    uint32_t *fresh = ARENA_NEW(&data->memory, uint32_t, column->label_count);
    if (!fresh)
        return;
    for (size_t row = 0; row < rows; row++)
        fresh[column->codes[data->origins[row]]] = 1;
    uint32_t used = 0;
    for (size_t code = 0; code < column->label_count; code++) {
        if (!fresh[code])
            continue;
        column->labels[used] = column->labels[code];
        if (column->titles)
            column->titles[used] = column->titles[code];
        fresh[code] = used++;
    }
    column->label_count = used;
    for (size_t row = 0; row < rows; row++)
        column->codes[row] = fresh[column->codes[data->origins[row]]];
}

bool data_keep_rows(data_table *data, const bool *kept, problem *why) {
    if (!data_refuse_text(data, kept, why))
        return false;
    data->origins = ARENA_NEW(&data->memory, uint32_t, data->rows);
    if (!data->origins)
        return NO_MEMORY(why);
    size_t rows = 0;
    for (size_t row = 0; row < data->rows; row++)
        if (kept[row]) {
            data->lines[rows] = data->lines[row];
            data->origins[rows++] = (uint32_t)row;
        }
    for (size_t i = 0; i < data->column_count; i++) {
        data_column *column = data->columns[i];
        if (column->kind == COLUMN_TEXT)
            keep_texts(data, column, rows);
        for (size_t row = 0; column->kind == COLUMN_NUMBERS && row < rows; row++)
            column->numbers[row] = column->numbers[data->origins[row]];
    }
    data->rows = rows;
    return !data->memory.failed || NO_MEMORY(why);
}
