/* How a table can be set within the page. Widths are in points, worked out from those of Computer
 * Modern in a document of 12 points. */
#ifndef SCCE_FORMAT_LATEX_FIT_H
#define SCCE_FORMAT_LATEX_FIT_H

#include "format/table_parts.h"

/* A4 less margins of an inch, which is narrower than letter paper. */
#define LATEX_PAGE_WIDTH 452.0
#define LATEX_USUAL_PADDING 6.0

typedef struct {
    const char *command;
    double em, line;
} latex_size;

extern const latex_size *const latex_caption_size, *const latex_note_size;

typedef struct {
    const latex_size *size;
    double padding; /* on each side of a column */
    bool wraps;     /* long cells */
    double width;   /* to which a journal's table is spread */
} latex_fit;

/* The largest type that fits, after cutting the table in parts if none does. A compact table starts
 * at the notes' size. */
latex_fit latex_fit_table(table *sheet, bool is_compact, table_parts *parts);

/* A little more than the words take. */
double latex_width(const char *words, const latex_size *size);

/* The width of each column, before any heading that spans it. NULL without memory. */
double *latex_columns(const latex_fit *fit, const table *part, arena *memory);

/* A cell wider than this is wrapped. */
double latex_limit(const latex_fit *fit, const table *part, const double *widths, size_t row,
                   size_t column, size_t span);

size_t latex_lines(const latex_fit *fit, const table *part, const double *widths, size_t row);

#endif
