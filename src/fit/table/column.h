/* Filling a table's columns, a row at a time. */
#ifndef SCCE_TABLE_COLUMN_H
#define SCCE_TABLE_COLUMN_H

#include "fit/table/contents.h"

data_column *column_create(data_table *data, size_t position, column_kind kind, problem *why);
void column_free(data_column *column);

/* Forgets the rows, so that they can be read anew. */
void columns_clear(data_table *data);

/* Makes room for that many rows at once. False without memory. */
bool columns_reserve(data_table *data, size_t rows);

/* Adds a row, whose cell in each column must then be stored. */
bool columns_add_row(data_table *data, size_t line, problem *why);

/* Stores a cell of the last row, and may rewrite `cell`. */
bool column_store(data_table *data, data_column *column, char *cell, problem *why);

/* For a text column that is given numbers, so that each is spelled only once: the code that a
 * number was stored with, or NOT_FOUND. */
size_t column_code_of(const data_column *column, double number);
bool column_store_spelled(data_table *data, data_column *column, double number, char *spelling,
                          problem *why);

/* After the last row. Running out of memory shows in `memory`. */
void column_add_value_label(arena *memory, data_column *column, value_label label);

/* Bad input if a column of numbers has text in one of the rows `among`, or in any if that is NULL.
 */
bool column_refuse_excused(const data_table *data, const data_column *column, const bool *among,
                           problem *why);

/* After the last row, for a column that takes text: it has that, or numbers, or is bad input. */
bool column_settle_kind(const data_table *data, data_column *column, problem *why);

#endif
