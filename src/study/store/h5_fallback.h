/* All that the readers ask of the HDF5 library, without its header, so that a build that lacks it
 * can put failures in their place. Each is false, NULL or negative on failure. */
#ifndef SCCE_STORE_H5_FALLBACK_H
#define SCCE_STORE_H5_FALLBACK_H

#include "base/hash.h"
#include "base/text.h"

int64_t h5_open(const char *path);
void h5_close(int64_t file);

/* A whole dataset, as integers of 32 or 64 bits; `count` gets their number. */
void *h5_get_integers(int64_t file, const char *name, bool are_wide, arena *memory, size_t *count);
char *h5_get_text(int64_t file, const char *name, arena *memory);

/* Adds a dataset's bytes to a hash. */
bool h5_digest(int64_t file, const char *name, hash *state);

char *h5_get_label(int64_t file, const char *name, arena *memory);
bool h5_get_count(int64_t file, const char *name, uint64_t *count);

/* A rectangle of a matrix of doubles; `start` and `size` are pairs, the row first. */
bool h5_get_tile(int64_t file, const char *name, const uint64_t *start, const uint64_t *size,
                 double *values);

#endif
