/* The readers of files. */
#ifndef SCCE_FILES_FORMATS_H
#define SCCE_FILES_FORMATS_H

#include "fit/table/data_table.h"
#include "fit/table/source.h"

#define MOST_FILE_BYTES ((uint64_t)MOST_FILE_GB << 30)

extern const data_format delimited_format, statistical_format;

/* From here on the source gives the unpacked bytes, from their start. */
bool source_unpack_gzip(data_table *data, problem *why);

static inline bool source_size_allowed(uint64_t bytes, problem *why) {
    return bytes <= MOST_FILE_BYTES ||
           BAD_INPUT(why, "it is larger than the limit of %d GB", MOST_FILE_GB);
}

#endif
