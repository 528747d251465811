/* Where the arrays of an HDF5 file lie, found without the HDF5 library.
 *
 * Results files are in HDF5's earliest format, whose structures have no checksums. The library
 * trusts them, so one flipped bit can make it crash or ask for any amount of memory. This trusts
 * nothing, reads a bounded amount, and leaves out what is broken. */
#ifndef SCCE_STORE_H5_INDEX_H
#define SCCE_STORE_H5_INDEX_H

#include "base/hash_map.h"
#include "base/memory.h"
#include "study/store/h5_messages.h"

typedef struct {
    arena memory; /* `failed` if the index is incomplete for want of it */
    hash_map names;
    h5_array *arrays;
    bool flawed;  /* some structure is broken */
    bool foreign; /* it has structures that we never write, such as those of compressed data */
} h5_index;

/* It stays empty if the file is cut short. */
void h5_index_build(h5_index *index, int descriptor, uint64_t file_size);
void h5_index_free(h5_index *index);

/* A dataset such as "state/tallies", or an attribute such as "@seed"; NULL if there is none. Its
 * items lie within the file. */
const h5_array *h5_index_find(const h5_index *index, const char *name);

#endif
