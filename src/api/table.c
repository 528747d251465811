/* analysis.h: tables. */
#include "api/handles.h"

#include <stdlib.h>

scce_table *scce_table_create(const char *name, size_t rows) {
    scce_table *made = calloc(1, sizeof *made);
    if (!made)
        return NULL;
    made->sheet.row_count = rows;
    made->name = arena_string(&made->sheet.memory, name ? name : "data");
    if (made->name)
        return made;
    scce_table_free(made);
    return NULL;
}

void scce_table_free(scce_table *table) {
    if (table)
        arena_free(&table->sheet.memory);
    free(table);
}

static scce_status add_column(scce_table *table, const char *name, const void *values, bool is_text,
                              frame_column **added) {
    if (!table || !name || (!values && table->sheet.row_count))
        return SCCE_BAD_ARGUMENT;
    arena_retry(&table->sheet.memory);
    *added = frame_add_column(&table->sheet, name, is_text);
    return *added ? SCCE_OK : SCCE_NO_MEMORY;
}

scce_status scce_table_add_numbers(scce_table *table, const char *name, const double *values) {
    frame_column *column;
    scce_status status = add_column(table, name, values, false, &column);
    for (size_t row = 0; !status && row < table->sheet.row_count; row++)
        column->numbers[row] = values[row];
    return status;
}

scce_status scce_table_add_texts(scce_table *table, const char *name, const char *const *values) {
    frame_column *column;
    scce_status status = add_column(table, name, values, true, &column);
    if (status)
        return status;
    size_t bytes = 0;
    for (size_t row = 0; row < table->sheet.row_count; row++)
        bytes += values[row] ? strlen(values[row]) + 1 : 0;
    char *next = ARENA_NEW(&table->sheet.memory, char, bytes);
    for (size_t row = 0; next && row < table->sheet.row_count; row++)
        if (values[row]) {
            column->words[row] = next;
            next = stpcpy(next, values[row]) + 1;
        }
    table->sheet.column_count -= !next;
    return next ? SCCE_OK : SCCE_NO_MEMORY;
}

scce_status scce_table_set_levels(scce_table *table, const char *const *levels, size_t count) {
    size_t last = scce_table_columns(table) - 1;
    if (!scce_table_texts(table, last) || (!levels && count))
        return SCCE_BAD_ARGUMENT;
    arena *memory = &table->sheet.memory;
    arena_retry(memory);
    const char **copies = ARENA_NEW(memory, const char *, count + 1);
    for (size_t i = 0; copies && i < count; i++)
        copies[i] = arena_string(memory, levels[i] ? levels[i] : "");
    if (memory->failed)
        return SCCE_NO_MEMORY;
    table->sheet.columns[last].levels = copies;
    return SCCE_OK;
}

scce_status scce_table_add_name(scce_table *table, const char *name) {
    if (!table || !name)
        return SCCE_BAD_ARGUMENT;
    arena_retry(&table->sheet.memory);
    return frame_add_name(&table->sheet, name) ? SCCE_OK : SCCE_NO_MEMORY;
}

size_t scce_table_rows(const scce_table *table) {
    return table ? table->sheet.row_count : 0;
}

size_t scce_table_columns(const scce_table *table) {
    return table ? table->sheet.column_count : 0;
}

size_t scce_table_find(const scce_table *table, const char *name) {
    size_t column = 0;
    while (column < scce_table_columns(table) &&
           (!name || strcmp(table->sheet.columns[column].name, name) != 0))
        column++;
    return column;
}

const char *scce_table_name(const scce_table *table, size_t column) {
    return column < scce_table_columns(table) ? table->sheet.columns[column].name : NULL;
}

const double *scce_table_numbers(const scce_table *table, size_t column) {
    return column < scce_table_columns(table) ? table->sheet.columns[column].numbers : NULL;
}

const char *const *scce_table_texts(const scce_table *table, size_t column) {
    return column < scce_table_columns(table) ? table->sheet.columns[column].words : NULL;
}
