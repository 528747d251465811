/* A table as LaTeX. A long one becomes a float for each page, and a wide one is cut in parts.
 * Neither needs a further package. */
#ifndef SCCE_FORMAT_TABLE_LATEX_H
#define SCCE_FORMAT_TABLE_LATEX_H

#include "format/table.h"

void table_write_latex(table *sheet, text *out);

#endif
