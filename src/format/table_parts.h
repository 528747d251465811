/* Cuts a table that is too wide into parts, each with the columns that name its rows. */
#ifndef SCCE_FORMAT_TABLE_PARTS_H
#define SCCE_FORMAT_TABLE_PARTS_H

#include "format/table.h"

typedef struct {
    table *items;
    size_t count;
} table_parts;

/* As few as fit, of about equal width; columns under one heading stay together where they can. The
 * parts live in the table's memory, and there are none if that runs out. */
table_parts table_cut(table *sheet, bool (*fits)(const table *part));

#endif
