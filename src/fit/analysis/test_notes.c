#include "fit/analysis/test_notes.h"

void test_notes_add(remarks *said, const measure *kind, const char *subject, const char *failure,
                    const test_details *details) {
    if (failure)
        REMARK(said, REMARK_WARNING, "No %s for %s: %s.", kind->family, subject,
               details->obstacle ? details->obstacle : failure);
    else if (details->left_out)
        REMARK(said, REMARK_DATA,
               "The %s for %s leaves out %zu of %zu units, which are too short for it or do not "
               "vary enough.",
               kind->family, subject, details->left_out, details->units + details->left_out);
}
