/* Faults of SAS's files that ReadStat passes over. The file must be one that can seek. */
#ifndef SCCE_FILES_SAS_CHECKS_H
#define SCCE_FILES_SAS_CHECKS_H

#include "base/problem.h"

#include <stdint.h>
#include <stdio.h>

/* A sas7bdat file keeps the rows that were deleted, and marks them. */
typedef struct {
    uint64_t stored, deleted;
} sas_rows;

/* Zeros if the file does not say. */
sas_rows sas_count_rows(FILE *file);

/* Bad input if a transport file is cut short or has several data sets. */
bool sas_check_transport(FILE *file, size_t row_bytes, problem *why);

#endif
