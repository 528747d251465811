/* What kind of file its first bytes show. */
#ifndef SCCE_FILES_SIGNATURES_H
#define SCCE_FILES_SIGNATURES_H

#include "base/problem.h"

#include <stddef.h>

typedef enum {
    FILE_TEXT,
    FILE_GZIP,
    FILE_STATA,
    FILE_SPSS,
    FILE_SPSS_PORTABLE,
    FILE_SAS,
    FILE_SAS_TRANSPORT
} file_kind;

file_kind signature_of(const char *head, size_t length);

/* Bad input, with the step that converts it, if the file is of a kind that is not read. */
bool signature_refuse_foreign(const char *head, size_t length, const char *path, problem *why);

#endif
