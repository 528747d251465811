/* A comparison of a column's cells with a text, such as country != "World". */
#ifndef SCCE_SAMPLE_TEXT_TEST_H
#define SCCE_SAMPLE_TEXT_TEST_H

#include "base/remarks.h"
#include "fit/sample/selection.h"

typedef struct {
    const char *words;
    bool orders;   /* it is not == or != */
    bool unquoted; /* a number, compared with times that may be numbers too */
    double *signs; /* by code: below, at or above 0 as the cell is to the text; NaN if neither */

    /* The column of a factor is compared with no text. Its signs are the numbers of its levels. */
    bool is_factor;
    const char **levels;
} text_test;

/* NULL without memory. */
static inline text_test *factor_test(arena *memory) {
    text_test *test = ARENA_NEW(memory, text_test, 1);
    if (test)
        *test = (text_test){.words = "\n", .is_factor = true};
    return test;
}

/* Sets the signs once the column is read. Times compare as times, in the longer of their two
 * periods, and other texts byte by byte. Warns if nothing equals a text that is sought. */
bool text_test_prepare(text_test *test, const data_column *column, const data_selection *wanted,
                       arena *memory, remarks *said, problem *why);

#endif
