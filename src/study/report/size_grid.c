#include "study/report/size_grid.h"

#include <stdlib.h>

static int by_number(const void *a, const void *b) {
    size_t left = *(const size_t *)a, right = *(const size_t *)b;
    return (left > right) - (left < right);
}

/* Numbers come before formulas. */
static int by_periods(const void *a, const void *b) {
    const period_column *left = a, *right = b;
    if (!left->rule != !right->rule)
        return left->rule ? 1 : -1;
    int order = by_number(&left->periods, &right->periods);
    return order || !left->rule ? order : strcmp(left->rule, right->rule);
}

static bool is_in(const period_column *column, const cell *at) {
    return column->rule ? at->periods_rule && !strcmp(column->rule, at->periods_rule)
                        : !at->periods_rule && column->periods == at->periods;
}

static void add_cell(size_grid *grid, const cell *at, arena *memory) {
    size_t n = 0, t = 0;
    while (n < grid->row_count && grid->units[n] != at->units)
        n++;
    if (n == grid->row_count)
        grid->units[grid->row_count++] = at->units;
    while (t < grid->column_count && !is_in(&grid->columns[t], at))
        t++;
    if (t == grid->column_count)
        grid->columns[grid->column_count++] = (period_column){
            at->periods_rule, at->periods,
            at->periods_rule ? at->periods_rule : NAMING_FORMAT(memory, "%zu", at->periods)};
}

size_grid size_grid_of(cell_runs shown, arena *memory) {
    size_t cells = 0;
    for (size_t s = 0; s < shown.count; s++)
        cells += shown.items[s].count;
    size_grid grid = {.units = ARENA_NEW(memory, size_t, cells),
                      .columns = ARENA_NEW(memory, period_column, cells),
                      .across = ARENA_NEW(memory, const cell *, cells)};
    if (!grid.units || !grid.columns || !grid.across)
        return grid;
    for (size_t s = 0; s < shown.count; s++)
        for (size_t c = 0; c < shown.items[s].count; c++)
            add_cell(&grid, shown.items[s].first + c, memory);
    qsort(grid.units, grid.row_count, sizeof *grid.units, by_number);
    qsort(grid.columns, grid.column_count, sizeof *grid.columns, by_periods);
    return grid;
}

/* Where two ways of writing T give one number at some N, one cell stands for both. */
static bool gives_periods(const period_column *column, const cell *at) {
    arena memory = {0};
    size_rule rule;
    problem ignored;
    bool gives = column->rule
                     ? size_rule_parse(&rule, &memory, column->rule, 1, &ignored) &&
                           expression_value(&rule.formula, (double[]){(double)at->units, 0}) ==
                               (double)at->periods
                     : column->periods == at->periods;
    arena_free(&memory);
    return gives;
}

bool size_grid_row(const size_grid *grid, const cell_run *run, size_t row) {
    const cell *first = run->first, *last = first + run->count, *end;
    while (first < last && first->units != grid->units[row])
        first++;
    for (end = first; end < last && end->units == first->units;)
        end++;
    for (size_t t = 0; t < grid->column_count; t++) {
        grid->across[t] = NULL;
        for (const cell *at = first; at < end && !grid->across[t]; at++)
            grid->across[t] = gives_periods(&grid->columns[t], at) ? at : NULL;
    }
    return first < end;
}
