/* Opens a user's table: delimited text, Stata, SPSS or SAS, perhaps in gzip, from a file or "-". */
#ifndef SCCE_FILES_DATA_FILE_H
#define SCCE_FILES_DATA_FILE_H

#include "fit/table/data_table.h"

/* The header is the first line with all the `expected` names, a list that ends with NULL. */
bool data_open(data_table *data, const char *path, const char *const *expected, problem *why);

/* The same for an open file, which stays the caller's. */
bool data_open_stream(data_table *data, FILE *file, const char *path, const char *const *expected,
                      problem *why);

#endif
