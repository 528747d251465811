/* Reads a user's text file as UTF-8 with \n line ends, whatever it was saved as. */
#ifndef SCCE_BASE_DECODE_H
#define SCCE_BASE_DECODE_H

#include "base/text.h"

#include <stdio.h>

typedef struct decoder decoder;

/* UTF-16 and UTF-32 are known by their byte-order marks or zero bytes. Otherwise bytes that are not
 * UTF-8 are Windows-1252. The file stays the caller's. */
decoder *decoder_open(FILE *file, problem *why);

/* The file's first bytes, not decoded, for telling formats apart. */
const char *decoder_head(const decoder *reader, size_t *length);

/* Appends the next stretch of text; appends nothing at the end of the file. */
bool decoder_read(decoder *reader, text *out, problem *why);
void decoder_close(decoder *reader);

/* Appends a string of UTF-8 or Windows-1252. */
void decode_string(text *out, const char *bytes);

/* A whole file of at most `limit` bytes. Messages name the path. */
bool decode_file(const char *path, size_t limit, text *out, problem *why);

#endif
