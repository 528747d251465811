#include "study/store/h5.h"

#include "study/store/h5_fallback.h"

#include <stdlib.h>
#include <string.h>

void h5_start(void) {
    static bool started;
    if (started)
        return;

    /* Files appear whole, by renaming, so they need no locks, which fail on some clusters. And
     * HDF5's exit handler can crash on a file whose writing failed. */
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);

    /* A file may name a filter, whose code HDF5 would load. */
    H5PLset_loading_state(0);
    started = true;
}

static hid_t access_properties(void) {
    h5_start();
    hid_t properties = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_sieve_buf_size(properties, 0);
    H5Pset_fclose_degree(properties, H5F_CLOSE_STRONG);
    return properties;
}

/* Without time stamps, equal results are equal bytes. */
static hid_t timeless(hid_t kind) {
    hid_t properties = H5Pcreate(kind);
    H5Pset_obj_track_times(properties, false);
    return properties;
}

hid_t h5_create(const char *path) {
    hid_t access = access_properties(), creation = timeless(H5P_FILE_CREATE);

    /* The format that h5_index reads, which is not the default from HDF5 2.0 on. */
    H5Pset_libver_bounds(access, H5F_LIBVER_EARLIEST, H5F_LIBVER_LATEST);
    hid_t file = H5Fcreate(path, H5F_ACC_EXCL, creation, access);
    H5Pclose(creation);
    H5Pclose(access);
    return file;
}

int64_t h5_open(const char *path) {
    hid_t access = access_properties(), file = H5Fopen(path, H5F_ACC_RDONLY, access);
    H5Pclose(access);
    return file;
}

void h5_close(int64_t file) {
    H5Fclose(file);
}

hid_t h5_create_group(hid_t parent, const char *name) {
    hid_t creation = timeless(H5P_GROUP_CREATE);
    hid_t made = H5Gcreate2(parent, name, H5P_DEFAULT, creation, H5P_DEFAULT);
    H5Pclose(creation);
    return made;
}

hid_t h5_create_dataset(hid_t parent, const char *name, hid_t type, int rank,
                        const hsize_t *sizes) {
    hid_t space = H5Screate_simple(rank, sizes, NULL), creation = timeless(H5P_DATASET_CREATE);
    H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
    H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    hid_t made = H5Dcreate2(parent, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    H5Pclose(creation);
    H5Sclose(space);
    return made;
}

bool h5_put(hid_t parent, const char *name, hid_t type, int rank, const hsize_t *sizes,
            const void *data) {
    hid_t dataset = h5_create_dataset(parent, name, type, rank, sizes);
    bool written = H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data) >= 0;
    return H5Dclose(dataset) >= 0 && written;
}

static hid_t text_type(size_t width) {
    hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, width);
    H5Tset_cset(type, H5T_CSET_UTF8);
    return type;
}

bool h5_put_texts(hid_t parent, const char *name, const char *const *texts, size_t count) {
    size_t width = 1, items = larger(count, 1);
    for (size_t i = 0; i < items; i++)
        width = larger(width, texts[i] ? strlen(texts[i]) + 1 : 1);
    char *packed = calloc(items, width);
    for (size_t i = 0; packed && i < items; i++)
        if (texts[i])
            memcpy(packed + i * width, texts[i], strlen(texts[i]) + 1);
    hid_t type = text_type(width);
    bool written = packed && h5_put(parent, name, type, count > 0, &(hsize_t){count}, packed);
    H5Tclose(type);
    free(packed);
    return written;
}

/* The elements of a dataspace, which this closes; 0 on failure. */
static size_t take_size(hid_t space) {
    hssize_t count = H5Sget_simple_extent_npoints(space);
    H5Sclose(space);
    return count > 0 ? (size_t)count : 0;
}

/* Text ends with a zero byte. */
static void *get_whole(hid_t parent, const char *name, hid_t type, arena *memory, size_t *count) {
    hid_t dataset = H5Dopen2(parent, name, H5P_DEFAULT);
    hid_t stored = H5Dget_type(dataset);
    type = type < 0 ? stored : type;
    *count = take_size(H5Dget_space(dataset));
    hsize_t file_size = 0;
    H5Fget_filesize(parent, &file_size);
    bool plausible = *count && H5Tget_size(type) <= file_size / *count;
    void *data = plausible ? arena_array(memory, *count + 1, H5Tget_size(type)) : NULL;
    if (data && H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data) < 0)
        data = NULL;
    H5Tclose(stored);
    H5Dclose(dataset);
    return data;
}

void *h5_get_integers(int64_t file, const char *name, bool are_wide, arena *memory, size_t *count) {
    return get_whole(file, name, are_wide ? H5T_NATIVE_INT64 : H5T_NATIVE_INT32, memory, count);
}

bool h5_digest(int64_t file, const char *name, hash *state) {
    arena memory = {0};
    size_t count;
    const unsigned char *bytes = get_whole(file, name, H5I_INVALID_HID, &memory, &count);
    hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT), type = H5Dget_type(dataset);
    for (size_t i = 0, length = count * H5Tget_size(type); bytes && i < length; i++)
        *state = hash_word(*state, bytes[i]);
    H5Tclose(type);
    H5Dclose(dataset);
    arena_free(&memory);
    return bytes != NULL;
}

char *h5_get_text(int64_t file, const char *name, arena *memory) {
    size_t count;
    return get_whole(file, name, H5I_INVALID_HID, memory, &count);
}

static bool put_attribute(hid_t object, const char *name, hid_t type, const void *data) {
    hid_t space = H5Screate(H5S_SCALAR);
    hid_t attribute = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    bool written = H5Awrite(attribute, type, data) >= 0;
    H5Sclose(space);
    return H5Aclose(attribute) >= 0 && written;
}

bool h5_put_label(hid_t object, const char *name, const char *words) {
    hid_t type = text_type(strlen(words) + 1);
    bool written = put_attribute(object, name, type, words);
    H5Tclose(type);
    return written;
}

bool h5_put_count(hid_t object, const char *name, uint64_t count) {
    return put_attribute(object, name, H5T_NATIVE_UINT64, &count);
}

static bool get_attribute(hid_t object, const char *name, hid_t type, void *data) {
    hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
    bool read = take_size(H5Aget_space(attribute)) == 1 && H5Aread(attribute, type, data) >= 0;
    H5Aclose(attribute);
    return read;
}

char *h5_get_label(int64_t file, const char *name, arena *memory) {
    char words[1024];
    hid_t type = text_type(sizeof words);
    bool read = get_attribute(file, name, type, words);
    H5Tclose(type);
    return read ? arena_string(memory, words) : NULL;
}

bool h5_get_count(int64_t file, const char *name, uint64_t *count) {
    return get_attribute(file, name, H5T_NATIVE_UINT64, count);
}

static bool transfer(hid_t dataset, const uint64_t *start, const uint64_t *size, const void *from,
                     void *to) {
    hsize_t corner[] = {start[0], start[1]}, sides[] = {size[0], size[1]};
    hid_t inside = H5Dget_space(dataset), outside = H5Screate_simple(2, sides, NULL);
    bool moved =
        H5Sget_simple_extent_ndims(inside) == 2 &&
        H5Sselect_hyperslab(inside, H5S_SELECT_SET, corner, NULL, sides, NULL) >= 0 &&
        (to ? H5Dread(dataset, H5T_NATIVE_DOUBLE, outside, inside, H5P_DEFAULT, to)
            : H5Dwrite(dataset, H5T_NATIVE_DOUBLE, outside, inside, H5P_DEFAULT, from)) >= 0;
    H5Sclose(inside);
    H5Sclose(outside);
    return moved;
}

bool h5_put_tile(hid_t dataset, const uint64_t *start, const uint64_t *size, const void *values) {
    return transfer(dataset, start, size, values, NULL);
}

bool h5_get_tile(int64_t file, const char *name, const uint64_t *start, const uint64_t *size,
                 double *values) {
    hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
    bool read = transfer(dataset, start, size, NULL, values);
    H5Dclose(dataset);
    return read;
}
