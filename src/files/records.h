/* Splits decoded text into records of fields. */
#ifndef SCCE_FILES_RECORDS_H
#define SCCE_FILES_RECORDS_H

#include "base/decode.h"
#include "files/fields.h"

typedef struct {
    size_t offset, lines_before;
} record_place;

/* Set `decoded` and leave the rest zero; then call records_start. */
typedef struct {
    decoder *decoded;
    bool looking_ahead; /* keeps the text read, so that records_start can go back in it */
    record_place next;
    bool at_end;
    bool bad_quotes; /* the last failure was in the quoting, so another separator may do */

    size_t line, count; /* where the current record starts, and its number of fields */
    size_t filled;      /* the fields up to the last that is not empty */
    field_list fields;
    text pending;
    text opening; /* the first megabytes, since a pipe cannot be read twice */

    uint64_t bytes_read;
    bool drained;
} records;

/* A space as the separator stands for any run of spaces. */
void records_start(records *reader, char separator, record_place place);

/* After the end: goes back to a place near the start, and ends where `opening` does. */
void records_replay(records *reader, record_place place);

/* Reads the next record, or sets `at_end`. */
bool records_next(records *reader, problem *why);
void records_free(records *reader);

static inline char *records_field(const records *reader, size_t index) {
    return reader->fields.bytes.bytes + reader->fields.starts[index];
}

#endif
