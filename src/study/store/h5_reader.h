/* Reads a results file, whatever has happened to its bytes. Each read is false, or NULL, if the
 * object is missing, broken or of another type.
 *
 * Only a file that another tool has rewritten, as h5repack does to compress it, goes to the HDF5
 * library, and only if its index found no flaw. */
#ifndef SCCE_STORE_H5_READER_H
#define SCCE_STORE_H5_READER_H

#include "base/problem.h"
#include "study/store/h5_index.h"

/* To read a file that is being written, set `library` alone, and do not close the reader. */
typedef struct {
    int64_t library; /* HDF5's handle of the file, if that reads it */
    int descriptor;
    bool is_open;
    h5_index index;
} h5_reader;

/* A rectangle of a matrix of doubles. */
typedef struct {
    uint64_t start[2], size[2];
} h5_tile;

/* What is no HDF5 file opens as one that holds nothing. Close it in any case. */
bool h5_reader_open(h5_reader *reader, const char *path, problem *why);
void h5_reader_close(h5_reader *reader);

/* Whole datasets: 64-bit and 32-bit integers, of which `count` gets the number, and a text. */
void *h5_read_words(const h5_reader *reader, const char *name, arena *memory, size_t *count);
int32_t *h5_read_integers(const h5_reader *reader, const char *name, arena *memory, size_t *count);
char *h5_read_text(const h5_reader *reader, const char *name, arena *memory);

/* Adds a dataset's bytes to a hash. */
bool h5_read_digest(const h5_reader *reader, const char *name, hash *state);
bool h5_read_tile(const h5_reader *reader, const char *name, h5_tile tile, double *values);

/* The file's attributes. */
char *h5_read_label(const h5_reader *reader, const char *name, arena *memory);
bool h5_read_count(const h5_reader *reader, const char *name, uint64_t *count);

#endif
