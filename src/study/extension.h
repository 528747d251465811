/* Whether one study holds everything that another does. */
#ifndef SCCE_STUDY_EXTENSION_H
#define SCCE_STUDY_EXTENSION_H

#include "study/study.h"

/* True if `wanted` only adds to `saved`. Otherwise bad input that names the difference, as in
 * "the seed was 1 and is now 2". Shards are not compared. */
bool study_extends(const study *wanted, const study *saved, problem *why);

#endif
