/* Which journal goes with which results file. NAME.h5 has NAME.h5.journal, and takes over the
 * NAME.journal that a package was given. Each function is NULL without memory. */
#ifndef SCCE_JOURNAL_NAMES_H
#define SCCE_JOURNAL_NAMES_H

#include "base/text.h"

#define JOURNAL_SUFFIX ".journal"

/* `target` is `named` with links followed. A run that starts afresh takes over nothing. */
const char *journal_of_output(arena *memory, const char *named, const char *target, bool afresh);

/* The name that a package's journal gets: as given, unless that is a results file's. */
const char *journal_as_named(arena *memory, const char *named);

/* The results file that would finish a journal, and whose lock guards it. It is the journal's own
 * name if that lacks the suffix. */
const char *output_of_journal(arena *memory, const char *journal);

/* The results file that a path stands for, be it that file, its journal, or the name of one that
 * has only a journal yet. NULL too if it is none of these, as a config is not. */
const char *output_meant(arena *memory, const char *path);

/* True unless `path`, which was given for a results file, is a journal. Then it says what to do. */
bool journal_not_mistaken(const char *path, problem *why);

#endif
