/* The packages do not link HDF5, so no file opens with it, and the rest is never called. */
#include "study/store/h5_fallback.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"

/* NOLINTBEGIN(misc-unused-parameters,readability-non-const-parameter) */
int64_t h5_open(const char *path) {
    return -1;
}

void h5_close(int64_t file) {
}

void *h5_get_integers(int64_t file, const char *name, bool are_wide, arena *memory, size_t *count) {
    return NULL;
}

char *h5_get_text(int64_t file, const char *name, arena *memory) {
    return NULL;
}

bool h5_digest(int64_t file, const char *name, hash *state) {
    return false;
}

char *h5_get_label(int64_t file, const char *name, arena *memory) {
    return NULL;
}

bool h5_get_count(int64_t file, const char *name, uint64_t *count) {
    return false;
}

bool h5_get_tile(int64_t file, const char *name, const uint64_t *start, const uint64_t *size,
                 double *values) {
    return false;
}
/* NOLINTEND(misc-unused-parameters,readability-non-const-parameter) */
