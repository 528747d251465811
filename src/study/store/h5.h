/* The few operations of the HDF5 library that writing results files needs. Each is false, or
 * negative, on failure. A stored file may be damaged, so read it through h5_reader.h. */
#ifndef SCCE_STORE_H5_H
#define SCCE_STORE_H5_H

#include "base/text.h"

#include <hdf5.h>

void h5_start(void);
hid_t h5_create(const char *path);
hid_t h5_create_group(hid_t parent, const char *name);

/* Rank 0 is a scalar. Its space is set aside at once. */
hid_t h5_create_dataset(hid_t parent, const char *name, hid_t type, int rank, const hsize_t *sizes);
bool h5_put(hid_t parent, const char *name, hid_t type, int rank, const hsize_t *sizes,
            const void *data);

/* Fixed-width UTF-8; one scalar if `count` is 0. NULL is the empty string. */
bool h5_put_texts(hid_t parent, const char *name, const char *const *texts, size_t count);

bool h5_put_label(hid_t object, const char *name, const char *words);
bool h5_put_count(hid_t object, const char *name, uint64_t count);

/* A rectangle of a matrix of doubles; `start` and `size` are pairs, the row first. */
bool h5_put_tile(hid_t dataset, const uint64_t *start, const uint64_t *size, const void *values);

#endif
