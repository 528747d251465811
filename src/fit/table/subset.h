/* Leaving values and rows out of a table that has been read. */
#ifndef SCCE_TABLE_SUBSET_H
#define SCCE_TABLE_SUBSET_H

#include "fit/table/contents.h"

/* Makes a code missing in a column of numbers, and returns how often it stood there. */
size_t data_blank_code(const data_table *data, data_column *column, double code);

/* Bad input if a column of numbers has excused text in one of the rows `among`. */
bool data_refuse_text(const data_table *data, const bool *among, problem *why);

/* As if the other rows had not been there, but for the rows' lines and origins. */
bool data_keep_rows(data_table *data, const bool *kept, problem *why);

#endif
