/* What both programs do on the way in and out. */
#ifndef SCCE_CLI_PROGRAM_H
#define SCCE_CLI_PROGRAM_H

#include "base/remarks.h"

/* Sets one BLAS thread, and checks SCCE_ISA. */
bool program_start(const char *name, problem *why);
void program_version(text *out);

/* A line on standard error, after the program's name. */
PRINTF_LIKE(1, 2) void program_say(const char *format, ...);

/* Until it is NULL again, this stands before what is said. */
void program_set_place(const char *place);

/* Says the remarks from `first` on, or with `quiet` only the warnings. Returns their count. */
size_t program_remark(const remarks *said, size_t first, bool quiet);

/* Prints `out` so far and clears it, so that long results need not be held. */
bool program_flush(text *out, problem *why);

/* Prints and frees the results, reports a failure, and returns the exit status. */
int program_finish(bool succeeded, text *out, problem *why);

#endif
