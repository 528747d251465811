#include "fit/sample/sample.h"

#include <math.h>

bool sample_reserve(sample *chosen, size_t rows, arena *memory) {
    chosen->unit = ARENA_NEW(memory, size_t, rows);
    chosen->period = ARENA_NEW(memory, size_t, rows);
    chosen->table_rows = ARENA_NEW(memory, uint32_t, rows);
    for (size_t v = 0; v < sample_series(chosen); v++)
        chosen->values[v] = ARENA_NEW(memory, double, rows);
    return !memory->failed;
}

bool sample_is_constant(const sample *rows, size_t v) {
    const double *values = rows->values[v];
    for (size_t row = 1; row < rows->rows; row++)
        if (rows->unit[row] == rows->unit[row - 1] &&
            fabs(values[row] - values[row - 1]) > rows->noise[v])
            return false;
    return true;
}

bool sample_is_common(const sample *rows, size_t v) {
    arena memory = {0};
    const double *values = rows->values[v];
    const double **firsts = ARENA_NEW(&memory, const double *, rows->periods);
    bool common = firsts != NULL;
    for (size_t row = 0; common && row < rows->rows; row++) {
        const double **first = &firsts[rows->period[row]];
        *first = *first ? *first : &values[row];
        common = fabs(values[row] - **first) <= rows->noise[v];
    }
    arena_free(&memory);
    return common;
}
