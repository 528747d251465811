/* The keys of a [data NAME] section, which are flags of `scce fit`. */
#ifndef SCCE_CONFIG_DATA_SECTION_H
#define SCCE_CONFIG_DATA_SECTION_H

#include "fit/sample/selection.h"
#include "study/config/config.h"

typedef struct {
    const section *part;
    const setting *file;
    data_selection wanted;
    const char *reading; /* the file and the other keys, in one spelling */
} data_section;

bool data_section_read(data_section *out, arena *memory, const section *part, problem *why);

/* A message of the table readers, with their flags spelled as keys. NULL without memory. */
const char *data_section_respell(arena *memory, const char *message);

#endif
