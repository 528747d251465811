/* The value of --replication: 7, or 1-20, or 3,7,40-45. */
#ifndef SCCE_CLI_RANGES_H
#define SCCE_CLI_RANGES_H

#include "cli/arguments.h"
#include "study/replay/rerun.h"

typedef struct {
    replication_range *items;
    size_t count;
    bool is_lone; /* it was written as one number */
} replication_list;

bool argument_ranges(const arguments *given, size_t which, arena *memory, replication_list *out,
                     problem *why);

#endif
