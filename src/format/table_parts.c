#include "format/table_parts.h"

#include <string.h>

static size_t stub_columns(const table *sheet) {
    return sheet->left_columns + sheet->key_columns;
}

static size_t overlap(size_t first, size_t end, size_t other_first, size_t other_end) {
    size_t from = larger(first, other_first), to = smaller(end, other_end);
    return to > from ? to - from : 0;
}

/* The stub, and the columns from `first` to before `end`. It has no rows without memory. */
static table part_of(const table *sheet, size_t first, size_t end, arena *memory) {
    table part = *sheet;
    size_t room = stub_columns(sheet) + end - first;
    part.memory = (arena){0};
    part.rows = ARENA_NEW(memory, table_row, sheet->row_count);
    table_cell *cells = ARENA_NEW(memory, table_cell, sheet->row_count * room);
    part.row_count = part.rows && cells ? sheet->row_count : 0;
    for (size_t r = 0; r < part.row_count; r++) {
        const table_row *whole = &sheet->rows[r];
        table_row *row = &part.rows[r];
        *row = (table_row){cells + r * room, 0, whole->gap_before, whole->starts_block};
        for (size_t c = 0, column = 0; c < whole->count; column += whole->cells[c++].span) {
            table_cell kept = whole->cells[c];
            size_t after = column + kept.span;
            kept.span =
                overlap(column, after, 0, stub_columns(sheet)) + overlap(column, after, first, end);
            if (kept.span)
                row->cells[row->count++] = kept;
        }
    }
    return part;
}

static bool is_blank(const table_row *row, size_t first) {
    for (size_t c = first; c < row->count; c++)
        if (row->cells[c].words[strspn(row->cells[c].words, " ")])
            return false;
    return true;
}

/* A part leaves out the rows that only the fits of other parts fill, with the rows under them. */
static void drop_blank_rows(table *part) {
    size_t kept = part->heading_rows;
    bool drops = false, gap = false;
    for (size_t r = kept; r < part->row_count; r++) {
        table_row row = part->rows[r];
        if (row.starts_block) {
            drops = true;
            for (size_t k = r + 1; k < part->row_count && !part->rows[k].gap_before; k++)
                drops &= is_blank(&part->rows[k], 1);
        } else if (*row.cells->words) {
            drops = is_blank(&row, 1);
        }
        gap = row.gap_before = gap || row.gap_before;
        if (drops)
            continue;
        part->rows[kept++] = row;
        gap = false;
    }
    part->row_count = kept;
}

typedef struct {
    const table *sheet;
    bool (*fits)(const table *part);
    size_t columns;
} cutter;

static bool columns_fit(const cutter *state, size_t first, size_t end) {
    arena memory = {0};
    table part = part_of(state->sheet, first, end, &memory);
    bool fits = !part.row_count || state->fits(&part);
    *part.failed |= memory.failed;
    arena_free(&memory);
    return fits;
}

/* Of the top heading over that column. */
static size_t group_end(const table *sheet, size_t column) {
    size_t end = 0;
    for (size_t c = 0; c < sheet->rows->count && end <= column; c++)
        end += sheet->rows->cells[c].span;
    return larger(end, column + 1);
}

/* At least one column, and no further group once it has `enough`. */
static size_t part_end(const cutter *state, size_t first, size_t enough) {
    size_t end = first + 1, whole = group_end(state->sheet, first);
    while (end < smaller(whole, first + enough) && columns_fit(state, first, end + 1))
        end++;
    if (end < whole && !(end == first + enough && columns_fit(state, first, whole)))
        return end;
    for (end = whole; end < state->columns && end - first < enough &&
                      columns_fit(state, first, group_end(state->sheet, end));)
        end = group_end(state->sheet, end);
    return end;
}

static size_t count_parts(const cutter *state, size_t enough) {
    size_t count = 0;
    for (size_t first = stub_columns(state->sheet); first < state->columns; count++)
        first = part_end(state, first, enough);
    return count;
}

table_parts table_cut(table *sheet, bool (*fits)(const table *part)) {
    cutter state = {sheet, fits, table_columns(sheet)};
    size_t first = stub_columns(sheet);
    if (state.columns <= first + 1 || fits(sheet))
        return (table_parts){sheet, 1};
    size_t count = larger(count_parts(&state, state.columns), 1);
    size_t enough = (state.columns - first + count - 1) / count;
    enough = count_parts(&state, enough) == count ? enough : state.columns;
    table *items = ARENA_NEW(&sheet->memory, table, count);
    for (size_t k = 0, end; items && k < count; k++, first = end) {
        end = part_end(&state, first, enough);
        items[k] = part_of(sheet, first, end, &sheet->memory);
        if (sheet->is_of_fits && items[k].row_count)
            drop_blank_rows(&items[k]);
    }
    return (table_parts){items, sheet->memory.failed ? 0 : count};
}
