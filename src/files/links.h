/* Who is whose neighbour, from the text of a matrix or of a list of pairs. */
#ifndef SCCE_FILES_LINKS_H
#define SCCE_FILES_LINKS_H

#include "algebra/sparse.h"
#include "base/remarks.h"

/* Each row of W sums to 1, or is empty. `unit_labels` is NULL, or has a line for each unit; a file
 * that names the units by those is put in their order. Messages do not name the file. */
bool links_read(sparse_matrix *w, arena *memory, const char *source, const char *unit_labels,
                remarks *said, problem *why);

#endif
