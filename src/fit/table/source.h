/* What the readers of each format share. */
#ifndef SCCE_TABLE_SOURCE_H
#define SCCE_TABLE_SOURCE_H

#include "base/decode.h"
#include "fit/table/contents.h"

/* `open` sets the table's names and `read` its rows. Their messages leave the path out.
 * `read` may be called again for another table, and then gives at least the first rows. */
typedef struct {
    bool (*open)(data_table *data, const char *const *expected, problem *why);
    bool (*read)(data_table *data, problem *why);
    void (*close)(void *state);
} data_format;

typedef struct data_source {
    FILE *file;
    bool owns_file;
    const char *fault;     /* why `file` cannot be read on, where errno cannot say it */
    uint64_t packed_bytes; /* read so far, if the file is compressed */
    decoder *decoded;
    const data_format *format;
    void *state;
} data_source;

bool source_add_name(data_table *data, const char *name, problem *why);
bool source_add_note(data_table *data, const char *note, problem *why);

/* Puts the path before a reader's message, and is false. */
bool source_blame(const data_table *data, problem *why);

#endif
