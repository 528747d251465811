/* Chosen columns of a user's table.
 *
 * Open it, call data_select for each column, data_read, and in any case data_free. Messages name
 * the table and the line. */
#ifndef SCCE_TABLE_DATA_TABLE_H
#define SCCE_TABLE_DATA_TABLE_H

#include "fit/table/contents.h"

/* Whether a column has this name, in any letter case. */
bool data_has(const data_table *data, const char *name);

/* The column, which data_read will fill; NULL if the name is unknown or ambiguous. */
data_column *data_select(data_table *data, const char *name, column_kind kind, problem *why);
bool data_read(data_table *data, problem *why);

/* The table's first rows, before or after data_read, with its first columns all as text. It gives
 * what it can, without messages. Free `again` before `data`. */
void data_peek(data_table *again, const data_table *data);
void data_free(data_table *data);

static inline const char *data_text(const data_column *column, size_t row) {
    return column->labels[column->codes[row]];
}

/* Puts "file: line 7: " before the message, and is false. */
#define DATA_LOCATED(data, line, why)                                                              \
    LOCATED(why, "%s: %s %zu: ", (data)->path, (data)->row_word, (size_t)(line))

#endif
