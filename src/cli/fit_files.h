/* The further CSV files that scce fit writes. */
#ifndef SCCE_CLI_FIT_FILES_H
#define SCCE_CLI_FIT_FILES_H

#include "cli/arguments.h"
#include "fit/analysis/findings.h"
#include "fit/analysis/request.h"

enum { FIT_FILE_COUNT = 7 };

/* These flags follow the request's. */
extern const flag fit_file_flags[FIT_FILE_COUNT];

/* Makes the request keep what the files need. */
void fit_files_prepare(const arguments *given, fit_request *request);

/* Of all specifications: no file may be an input, or be named twice. */
bool fit_files_check(const arguments *first, problem *why);
bool fit_files_write(const arguments *given, const fit_analysis *analysis, problem *why);

#endif
