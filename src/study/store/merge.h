/* Joining the shards of one study. */
#ifndef SCCE_STORE_MERGE_H
#define SCCE_STORE_MERGE_H

#include "base/remarks.h"

/* An existing `path` is replaced only if the merged study holds all of it. `updates` makes an
 * exception of what an edit has dropped, and `overwrites` of everything. */
typedef struct {
    bool overwrites, updates;
} merge_manner;

bool merge_shards(const char *path, char *const *inputs, size_t count, merge_manner manner,
                  remarks *said, problem *why);

#endif
