/* Whether a results file still holds what was written. */
#ifndef SCCE_STORE_RESULTS_CHECK_H
#define SCCE_STORE_RESULTS_CHECK_H

#include "study/store/results.h"

/* In these, `plan` is the study of the file's own config. */

/* Outputs are matched by their hashes. One that the file lacks is work to do, and one that the
 * study lacks is passed over; `as_planned` is false after either, or if the order differs. Bad
 * input if one has another layout. */
bool results_check_layout(const results_reader *reader, const study *plan, bool *as_planned,
                          problem *why);

/* Settles the ranks that are in doubt from the file's summary, which must be sound. */
void results_adopt_ranks(const results_reader *reader, study *plan);

/* Sets damaged[i] for each stored output whose single values have changed. False without memory. */
bool results_check_values(const results_reader *reader, const study *plan, bool *damaged);

/* Whether all is sound that the tallies can give again: the summary and the file's structure. */
bool results_summary_is_sound(const results_reader *reader);

/* Those of release 1.0.0 have none. */
bool results_have_checksums(const results_reader *reader);

#endif
