/* What went wrong, carried up to the program that prints it. */
#ifndef SCCE_BASE_PROBLEM_H
#define SCCE_BASE_PROBLEM_H

#include <stdbool.h>

/* The programs' exit statuses. */
enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_BAD_INPUT = 2, EXIT_STOPPED = 75 };

#define PRINTF_LIKE(at, first) __attribute__((format(printf, at, first)))

typedef struct {
    int status;
    char message[1024];
} problem;

PRINTF_LIKE(3, 4) void problem_set(problem *why, int status, const char *format, ...);

/* Puts a place, such as "file:line: ", before the message. */
PRINTF_LIKE(2, 3) void problem_prefix(problem *why, const char *format, ...);
PRINTF_LIKE(2, 3) void problem_append(problem *why, const char *format, ...);

/* Each is false, so that a function can report and return in one statement. */
#define BAD_INPUT(why, ...) (problem_set(why, EXIT_BAD_INPUT, __VA_ARGS__), false)
#define FAILURE(why, ...) (problem_set(why, EXIT_FAILED, __VA_ARGS__), false)
#define NO_MEMORY(why) FAILURE(why, "out of memory")
#define LOCATED(why, ...) (problem_prefix(why, __VA_ARGS__), false)

#endif
