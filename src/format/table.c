#include "format/table.h"

#include <string.h>

static size_t row_columns(const table_row *row) {
    size_t columns = 0;
    for (size_t c = 0; c < row->count; c++)
        columns += row->cells[c].span;
    return columns;
}

void table_start_row(table *sheet, bool gap_before) {
    table_row *rows = arena_grow(&sheet->memory, sheet->rows, sheet->row_count, sizeof *rows);
    if (!rows)
        return;
    sheet->rows = rows;
    rows[sheet->row_count++] = (table_row){.gap_before = gap_before};
}

void table_add(table *sheet, size_t span, const char *words) {
    if (sheet->memory.failed)
        return;
    table_row *row = &sheet->rows[sheet->row_count - 1];
    row->cells = arena_grow(&sheet->memory, row->cells, row->count, sizeof *row->cells);
    if (row->cells)
        row->cells[row->count++] = (table_cell){arena_string(&sheet->memory, words), span, 0};
}

void table_start_block(table *sheet, const char *words) {
    size_t columns = sheet->memory.failed ? 0 : row_columns(sheet->rows);
    table_start_row(sheet, sheet->row_count > sheet->heading_rows);
    table_add(sheet, columns, words);
    if (!sheet->memory.failed)
        sheet->rows[sheet->row_count - 1].starts_block = true;
}

void table_hang_last(table *sheet, size_t characters) {
    if (sheet->memory.failed)
        return;
    table_row *row = &sheet->rows[sheet->row_count - 1];
    row->cells[row->count - 1].hanging = characters;
}

size_t table_columns(const table *sheet) {
    size_t most = 0;
    for (size_t r = 0; r < sheet->row_count; r++)
        most = larger(most, row_columns(&sheet->rows[r]));
    return most;
}

void table_note(table *sheet, const char *words) {
    if (sheet->memory.failed)
        return;
    for (size_t i = 0; i < sheet->note_count; i++)
        if (!strcmp(sheet->notes[i], words))
            return;
    sheet->notes = arena_grow(&sheet->memory, sheet->notes, sheet->note_count, sizeof(char *));
    if (sheet->notes)
        sheet->notes[sheet->note_count++] = arena_string(&sheet->memory, words);
}
