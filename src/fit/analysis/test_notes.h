/* What the reader must know of a test that was asked for. */
#ifndef SCCE_ANALYSIS_TEST_NOTES_H
#define SCCE_ANALYSIS_TEST_NOTES_H

#include "base/remarks.h"
#include "estimate/record/estimator.h"
#include "estimate/record/test_details.h"

/* `subject` names an estimate or a variable. `failure` is NULL, or the words for its status. */
void test_notes_add(remarks *said, const measure *kind, const char *subject, const char *failure,
                    const test_details *details);

#endif
