/* Whether a results file still holds what was written. */
#ifndef SCCE_STORE_RESULTS_CHECK_H
#define SCCE_STORE_RESULTS_CHECK_H

#include "study/store/results.h"

/* In these, `plan` is the study of the file's own config. */

/* Bad input unless the file has each of the study's outputs, in its layout. */
bool results_check_layout(const results_reader *reader, const study *plan, problem *why);

/* Sets damaged[i] for each stored output whose single values have changed. False without memory. */
bool results_check_values(const results_reader *reader, const study *plan, bool *damaged);

/* Whether all is sound that the tallies can give again: the summary and the file's structure. */
bool results_summary_is_sound(const results_reader *reader);

#endif
