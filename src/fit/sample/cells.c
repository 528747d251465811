#include "fit/sample/cells.h"

#include "fit/sample/row_values.h"

#include <stdlib.h>

/* The row's levels, and the term's value in its own cell. */
static double read_row(const variable *bound, const table_rows *work, size_t position,
                       factor_cell *cell) {
    size_t nodes[MOST_CROSSED], count = factors_list(bound, nodes);
    double results[MOST_NODES];
    rows_fill(work, bound, position);
    expression_values(&bound->formula, bound->values, results);
    for (size_t k = 0; k < count; k++)
        bound->formula.nodes[nodes[k]].number = cell->levels[k] = results[nodes[k] - 1] + 0.0;
    double value = variable_value(bound);
    for (size_t k = 0; k < count; k++)
        bound->formula.nodes[nodes[k]].number = 0;
    return value;
}

/* NOT_FOUND without memory. */
static size_t place_cell(cell_list *out, hash_map *known, factor_cell cell, arena *memory) {
    hash key = {0, 0};
    for (size_t k = 0; k < MOST_CROSSED; k++)
        key = hash_number(key, cell.levels[k]);
    cell.group = hash_map_add(known, key);
    if (cell.group != out->count)
        return cell.group;
    out->cells = arena_grow(memory, out->cells, out->count, sizeof cell);
    if (!out->cells)
        return NOT_FOUND;
    out->cells[out->count] = cell;
    return out->count++;
}

static size_t group_of(factor_cell *cells, size_t own) {
    while (cells[own].group != own)
        own = cells[own].group = cells[cells[own].group].group;
    return own;
}

static int by_levels(const void *first, const void *second) {
    const factor_cell *a = first, *b = second;
    for (size_t k = MOST_CROSSED; k-- > 0;)
        if (a->levels[k] != b->levels[k])
            return a->levels[k] < b->levels[k] ? -1 : 1;
    return 0;
}

bool cells_find(cell_list *out, const variable *bound, table_rows *work, const bool *used) {
    size_t *of_period = ARENA_NEW(&work->memory, size_t, work->periods.count); /* from 1 */
    size_t unit = NOT_FOUND, own = 0, periods = 0;
    double last = 0;
    hash_map known = {0};
    *out = (cell_list){.is_common = true};
    for (size_t position = 0; of_period && position < work->ordered; position++) {
        size_t row = work->order[position], before = own,
               *shared = &of_period[period_of(work, row)];
        if (!used[row])
            continue;
        factor_cell cell = {0};
        double value = read_row(bound, work, position, &cell);
        own = place_cell(out, &known, cell, &work->memory);
        if (own == NOT_FOUND)
            break;
        if (unit_of(work, row) == unit && (own != before || value != last)) {
            out->cells[own].varies |= value != 0;
            out->cells[before].varies |= last != 0;
            out->cells[group_of(out->cells, own)].group = group_of(out->cells, before);
        }
        out->cells[own].rows++;
        periods += !*shared;
        out->is_common &= !*shared || *shared == own + 1;
        *shared = own + 1;
        unit = unit_of(work, row);
        last = value;
    }
    hash_map_free(&known);
    if (!out->cells || own == NOT_FOUND)
        return false;
    for (size_t c = 0; c < out->count; c++)
        out->cells[c].group = group_of(out->cells, c);
    qsort(out->cells, out->count, sizeof *out->cells, by_levels);
    out->is_by_period = out->is_common && out->count == periods;
    return true;
}
