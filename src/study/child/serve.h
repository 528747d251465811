/* The child's side of the protocol, for a function in C. */
#ifndef SCCE_CHILD_SERVE_H
#define SCCE_CHILD_SERVE_H

#include <stdbool.h>
#include <stddef.h>

/* Loads the library on the desk, and answers until the rank closes the requests. */
void serve_library(void);
bool serve_reply(bool failed, const double *values, size_t count, const char *words);

#endif
