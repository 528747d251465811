/* Strict reading of numbers. */
#include "base/text.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

static size_t digits_at(const char *string) {
    size_t count = 0;
    while (text_is_digit(string[count]))
        count++;
    return count;
}

size_t text_number_length(const char *string) {
    size_t digits = digits_at(string), length = digits;
    if (string[length] == '.') {
        digits += digits_at(string + length + 1);
        length = digits + 1;
    }
    if (!digits)
        return 0;
    if (string[length] == 'e' || string[length] == 'E') {
        size_t start = length + 1 + (string[length + 1] == '+' || string[length + 1] == '-');
        if (digits_at(string + start))
            length = start + digits_at(string + start);
    }
    return length;
}

bool text_to_number(const char *string, double *number) {
    const char *unsigned_part = string + (*string == '-' || *string == '+');
    size_t length = text_number_length(unsigned_part);
    if (!length || unsigned_part[length])
        return false;
    *number = strtod(string, NULL);
    return isfinite(*number);
}

bool text_to_count(const char *string, uint64_t *count) {
    size_t digits = digits_at(string);
    if (digits && !string[digits]) {
        errno = 0;
        *count = strtoull(string, NULL, 10);
        return errno == 0;
    }
    /* 1.000 is a thousand to some and one to others. */
    bool grouped = digits && digits <= 3 && string[digits] == '.' &&
                   digits_at(string + digits + 1) == 3 && !string[digits + 4];
    double number;
    if (grouped || !text_to_number(string, &number) || number < 0 || number > 0x1p53 ||
        number != floor(number))
        return false;
    *count = (uint64_t)number;
    return true;
}
