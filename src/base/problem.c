#include "base/problem.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void problem_set(problem *why, int status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(why->message, sizeof why->message, format, arguments);
    va_end(arguments);
    why->status = status;
}

void problem_prefix(problem *why, const char *format, ...) {
    problem cause = *why;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(why->message, sizeof why->message, format, arguments);
    va_end(arguments);
    problem_append(why, "%s", cause.message);
}

void problem_append(problem *why, const char *format, ...) {
    size_t used = strlen(why->message);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(why->message + used, sizeof why->message - used, format, arguments);
    va_end(arguments);
}
