/* What the libFuzzer targets share. */
#ifndef SCCE_TESTS_FUZZ_H
#define SCCE_TESTS_FUZZ_H

#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static inline void require(bool holds, const char *what) {
    if (holds)
        return;
    fprintf(stderr, "does not hold: %s\n", what);
    abort();
}

/* Whatever the input, a failure is the input's fault and comes with a message. */
static inline void require_bad_input(const problem *why) {
    require(why->status == EXIT_BAD_INPUT && *why->message, "a refusal is bad input, with a cause");
}

#endif
