/* The few operations of the HDF5 library that results files need. Each is false, or negative, on
 * failure. A stored file may be damaged, so read it through h5_reader.h. */
#ifndef SCCE_STORE_H5_H
#define SCCE_STORE_H5_H

#include "base/hash.h"
#include "base/text.h"

#include <hdf5.h>

void h5_start(void);
hid_t h5_create(const char *path);
hid_t h5_open(const char *path);
hid_t h5_create_group(hid_t parent, const char *name);

/* Rank 0 is a scalar. Its space is set aside at once. */
hid_t h5_create_dataset(hid_t parent, const char *name, hid_t type, int rank, const hsize_t *sizes);
bool h5_put(hid_t parent, const char *name, hid_t type, int rank, const hsize_t *sizes,
            const void *data);

/* Fixed-width UTF-8; one scalar if `count` is 0. NULL is the empty string. */
bool h5_put_texts(hid_t parent, const char *name, const char *const *texts, size_t count);

/* A whole dataset, converted to `type`; `count` gets its elements. Text ends with a zero byte. */
void *h5_get(hid_t parent, const char *name, hid_t type, arena *memory, size_t *count);
char *h5_get_text(hid_t parent, const char *name, arena *memory);

/* Adds a dataset's bytes to a hash. */
bool h5_digest(hid_t parent, const char *name, hash *state);

bool h5_put_label(hid_t object, const char *name, const char *words);
bool h5_put_count(hid_t object, const char *name, uint64_t count);
char *h5_get_label(hid_t object, const char *name, arena *memory);
bool h5_get_count(hid_t object, const char *name, uint64_t *count);

/* A rectangle of a matrix of doubles; `start` and `size` are pairs, the row first. */
bool h5_put_tile(hid_t dataset, const uint64_t *start, const uint64_t *size, const void *values);
bool h5_get_tile(hid_t parent, const char *name, const uint64_t *start, const uint64_t *size,
                 double *values);

#endif
