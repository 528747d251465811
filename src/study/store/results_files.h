/* The files that a config names, in a results file of format 2. */
#ifndef SCCE_STORE_RESULTS_FILES_H
#define SCCE_STORE_RESULTS_FILES_H

#include "study/store/results.h"

bool results_write_files(int64_t file, const recipe *origin, arena *memory);

/* Into the reader's recipe. False if they are damaged. */
bool results_read_files(results_reader *reader);

#endif
