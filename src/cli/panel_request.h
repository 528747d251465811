/* What `scce fit` and `scce diagnose` share: a request's flags, its file, and its remarks. */
#ifndef SCCE_CLI_PANEL_REQUEST_H
#define SCCE_CLI_PANEL_REQUEST_H

#include "cli/arguments.h"
#include "fit/analysis/request.h"
#include "fit/report/report.h"

/* They come first among a command's flags. Returns their count; `flags` may be NULL. */
size_t panel_request_flags(request_purpose purpose, flag *flags, arena *memory);

/* Free the request's memory afterwards, whatever this returns. */
bool panel_request_read(const arguments *given, request_purpose purpose, fit_request *request,
                        problem *why);

/* First says what was asked for to no effect. `copy` is NULL, or is read in the file's place. */
bool panel_request_open(const char *path, FILE *copy, const fit_request *request,
                        const remarks *said, data_table *data, problem *why);

/* What was dropped, or looks wrong, may be why the work failed. Returns false. */
bool panel_request_fail(const remarks *said);

/* Prints the report and says the warnings, and the notes on the data unless it has those. Bad input
 * if something that was asked for is missing. */
bool panel_request_finish(const remarks *said, const char *path, bool has_notes, text *out,
                          problem *why);

#endif
