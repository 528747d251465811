#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool make_room(text *out, size_t length) {
    if (!memory_reserve(&out->bytes, &out->capacity, out->length + length + 1, 1))
        out->failed = true;
    return !out->failed;
}

void text_add(text *out, const char *bytes, size_t length) {
    if (!make_room(out, length))
        return;
    if (length)
        memcpy(out->bytes + out->length, bytes, length);
    out->length += length;
    out->bytes[out->length] = '\0';
}

void text_put(text *out, const char *string) {
    text_add(out, string, strlen(string));
}

PRINTF_LIKE(2, 0) static void print_list(text *out, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length >= 0 && make_room(out, (size_t)length)) {
        vsnprintf(out->bytes + out->length, (size_t)length + 1, format, arguments);
        out->length += (size_t)length;
    }
}

void text_print(text *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_list(out, format, arguments);
    va_end(arguments);
}

char *text_format(arena *memory, const char *format, ...) {
    text built = {0};
    va_list arguments;
    va_start(arguments, format);
    print_list(&built, format, arguments);
    va_end(arguments);
    memory->failed |= built.failed;
    char *copy = built.failed ? NULL : arena_string(memory, text_string(&built));
    text_free(&built);
    return copy;
}

void text_repeat(text *out, const char *string, size_t times) {
    while (times--)
        text_put(out, string);
}

void text_list(text *out, const char *item) {
    text_print(out, "%s%s", out->length ? ", " : "", item);
}

void text_exact(text *out, double number) {
    char digits[32];
    for (int precision = 15; precision <= 17; precision++) {
        snprintf(digits, sizeof digits, "%.*g", precision, number);
        if (strtod(digits, NULL) == number)
            break;
    }
    text_put(out, digits);
}

const char *text_string(const text *in) {
    return in->length ? in->bytes : "";
}

void text_clear(text *out) {
    out->length = 0;
}

void text_free(text *out) {
    free(out->bytes);
    *out = (text){0};
}

const char *text_tail(const char *string, size_t most) {
    size_t length = strlen(string);
    if (length <= most)
        return string;
    const char *start = string + length - most, *line = strchr(start, '\n');
    return line && line[1] ? line + 1 : start;
}
