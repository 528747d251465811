/* Splits the lines of one record into fields, as in RFC 4180. Spaces and tabs around a field are no
 * part of it. */
#ifndef SCCE_FILES_FIELDS_H
#define SCCE_FILES_FIELDS_H

#include "base/text.h"

/* Set the separator, and leave the rest zero. A space stands for any run of spaces. */
typedef struct {
    char separator;
    text bytes; /* each field ends with a zero; running out of memory shows here */
    size_t *starts, count, capacity;
    size_t filled; /* the fields up to the last that is not empty */
    bool in_quotes;
    size_t opened_at;
} field_list;

typedef enum { LINE_ENDS_RECORD, LINE_ENDS_IN_QUOTES, LINE_HAS_STRAY_QUOTE } line_ending;

/* Before a record's first line. */
void fields_clear(field_list *list);

/* Adds a line, given without its end. */
line_ending fields_split(field_list *list, const char *line, size_t length);
void fields_free(field_list *list);

#endif
