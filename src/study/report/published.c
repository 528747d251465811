#include "files/data_file.h"
#include "study/report/comparison.h"

#include <math.h>

enum { EXPERIMENT, KNOTS, PI, UNITS, PERIODS, BIAS, RMSE, FIELD_COUNT };

static const char *const fields[FIELD_COUNT + 1] = {"experiment", "knots", "pi",   "N",
                                                    "T",          "bias",  "rmse", NULL};

static bool copy_rows(published *out, arena *memory, const data_table *data,
                      data_column *const *columns, problem *why) {
    *out = (published){ARENA_NEW(memory, published_cell, data->rows), data->rows};
    for (size_t row = 0; row < data->rows && !memory->failed; row++) {
        double pi = columns[PI]->numbers[row];
        published_cell *at = &out->cells[row];
        *at = (published_cell){arena_string(memory, data_text(columns[EXPERIMENT], row)),
                               text_without_spaces(memory, data_text(columns[KNOTS], row)),
                               isnan(pi) ? 0 : pi,
                               columns[UNITS]->numbers[row],
                               columns[PERIODS]->numbers[row],
                               columns[BIAS]->numbers[row],
                               columns[RMSE]->numbers[row]};
        if (!(at->units > 0 && at->periods > 0 && at->rmse > 0)) {
            problem_set(why, EXIT_BAD_INPUT, "N, T and rmse must be numbers above 0");
            return DATA_LOCATED(data, data->lines[row], why);
        }
    }
    return !memory->failed || NO_MEMORY(why);
}

bool published_open(data_table *data, const char *path, problem *why) {
    return data_open(data, path, fields, why);
}

bool published_read(published *out, arena *memory, data_table *data, problem *why) {
    data_column *columns[FIELD_COUNT];
    for (size_t i = 0; i < FIELD_COUNT; i++) {
        columns[i] = data_select(data, fields[i], i < PI ? COLUMN_TEXT : COLUMN_NUMBERS, why);
        if (!columns[i])
            return false;
    }
    return data_read(data, why) && copy_rows(out, memory, data, columns, why);
}
