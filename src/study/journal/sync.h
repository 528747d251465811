#ifndef SCCE_JOURNAL_SYNC_H
#define SCCE_JOURNAL_SYNC_H

#include <stdbool.h>
#include <unistd.h>

/* macOS does not declare the cheaper call. */
static inline bool sync_data(int descriptor) {
#ifdef __APPLE__
    return fsync(descriptor) == 0;
#else
    return fdatasync(descriptor) == 0;
#endif
}

#endif
