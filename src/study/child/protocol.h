/* How a worker talks to the process that runs a user's function. serve.py and serve.R follow this
 * too. Every number is a double, which is all that R reads well.
 *
 * The desk is a file in memory. At first it holds the function's code, and the child replies once
 * it has loaded that. From then on the worker writes a round on the desk and sends a byte. The
 * child replies for each panel in turn, and then rings the bell. The worker sleeps on the bell
 * alone, so a round wakes it once, and yet a crash costs only the panel at hand. */
#ifndef SCCE_CHILD_PROTOCOL_H
#define SCCE_CHILD_PROTOCOL_H

#include <float.h>

/* The child's descriptors. The script is serve.py or serve.R. Only the keeper has the lifeline. */
enum { FD_REQUESTS = 3, FD_REPLIES, FD_BELL, FD_DESK, FD_SCRIPT, FD_LIFELINE, FD_END };

/* The child's environment names the function, and the path that its code came from. */
#define FUNCTION_NAME_VARIABLE "SCCE_FUNCTION_NAME"
#define FUNCTION_PATH_VARIABLE "SCCE_FUNCTION_PATH"

/* A round starts with these. At ROUND_HEAD follow the parameters' values; for each input, 1 if it
 * varies by unit plus 2 if by period, so 0 for one number; and a seed for each panel. Then comes a
 * text: the names of the parameters, inputs, terms, tests and findings, each followed by a space.
 * The panels, as pile.h lays them out, start at the byte ROUND_OFFSET; those before ROUND_FIRST are
 * done. */
enum {
    ROUND_FIRST,
    ROUND_COUNT,
    ROUND_OFFSET,
    ROUND_STRIDE,
    ROUND_UNITS,
    ROUND_PERIODS,
    ROUND_REGRESSORS,
    ROUND_PARAMETERS,
    ROUND_INPUTS,
    ROUND_TERMS,
    ROUND_TESTS,
    ROUND_FINDINGS,
    ROUND_TEXT_BYTES,
    ROUND_HEAD
};

/* A reply is these, its values, and its text. The values of a call that worked are the fields for
 * each term, then the tests and findings; its text lists any other keys that it returned. That of
 * the first reply is the interpreter's version. A failure has only a text. */
enum { REPLY_FAILED, REPLY_VALUES, REPLY_TEXT_BYTES, REPLY_HEAD };
enum { FIELD_ESTIMATE, FIELD_SE, FIELD_DF, FIELD_LOW, FIELD_HIGH, FIELD_COUNT };
enum { LONGEST_REPLY_TEXT = 3000 };

/* Stands for what the function did not return. */
#define ABSENT (-DBL_MAX)

#endif
