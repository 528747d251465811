#include "fit/table/cell.h"

#include <float.h>
#include <string.h>

enum { LONGEST_NUMBER = 400, GROUP = 3 };

static const char *after_digits(const char *at) {
    while (text_is_digit(*at))
        at++;
    return at;
}

/* Signs come at random, so a branch on one is often mispredicted. */
static const char *after_sign(const char *cell) {
    return cell + (*cell == '-') + (*cell == '+');
}

/* Rounds whole / 10^decimals as strtod would, in a fraction of its time. Both operands are exact
 * in a wide type, so rounding twice errs only if the first lands midway between two doubles. */
static bool divide_exactly(uint64_t whole, size_t decimals, double *number) {
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if ((LDBL_MANT_DIG != 64 && LDBL_MANT_DIG != 113) || decimals >= COUNT_OF(powers))
        return false;
    long double quotient = (long double)(int64_t)whole / powers[decimals];
    *number = (double)quotient;
    long double mirrored = 2 * quotient - *number;
    return mirrored == *number || (double)mirrored != mirrored;
}

/* Digits with at most a point and an exponent, as nearly all cells are. */
static bool read_simple(const char *cell, double *number) {
    const uint64_t full = INT64_MAX / 10;
    const char *at = after_sign(cell);
    uint64_t whole = 0;
    size_t digits = 0, decimals = 0;
    for (; text_is_digit(*at) && whole < full; digits++)
        whole = 10 * whole + (uint64_t)(*at++ - '0');
    if (*at == '.')
        for (at++; text_is_digit(*at) && whole < full; decimals++)
            whole = 10 * whole + (uint64_t)(*at++ - '0');
    if (*at || digits + decimals == 0 || !divide_exactly(whole, decimals, number))
        return text_to_number(cell, number);
    *number *= 1 - 2 * (*cell == '-');
    return true;
}

/* Whether the first mark, at `mark`, could separate thousands: a first group does not start with
 * zero, and the last has three digits. */
static bool could_group(const char *digits, const char *mark) {
    return mark > digits && mark - digits <= GROUP && *digits != '0' &&
           after_digits(mark + 1) - (mark + 1) == GROUP;
}

/* Reads a number whose decimal mark is known. Groups of two, as in India, may precede the last. */
static bool read_marked(const char *cell, char decimal, double *number) {
    char plain[LONGEST_NUMBER + 1];
    const char *digits = after_sign(cell), *at = after_digits(digits);
    size_t length = (size_t)(at - cell), group = GROUP;
    memcpy(plain, cell, length);
    char separator = *at;
    if (separator && separator != decimal && strchr(".,' ", separator)) {
        if (at == digits || at - digits > GROUP || *digits == '0')
            return false;
        for (; *at == separator; at += group + 1, length += group) {
            group = (size_t)(after_digits(at + 1) - (at + 1));
            if (group != GROUP && (group != 2 || separator != ','))
                return false;
            memcpy(plain + length, at + 1, group);
        }
    }
    if (group != GROUP || (*at && *at != decimal && *at != 'e' && *at != 'E'))
        return false;
    memcpy(plain + length, at, strlen(at) + 1);
    if (*at == decimal)
        plain[length] = '.';
    return read_simple(plain, number);
}

number_form cell_number(const char *cell, double *number) {
    const char *digits = after_sign(cell), *mark = after_digits(digits);
    bool doubtful = (*mark == '.' || *mark == ',') && could_group(digits, mark) && !mark[1 + GROUP];
    if (*mark != ',' && read_simple(cell, number))
        return *mark != '.' ? NUMBER_PLAIN : doubtful ? NUMBER_MAYBE_POINT : NUMBER_POINT;
    if (strlen(cell) > LONGEST_NUMBER)
        return NUMBER_NONE;
    if (read_marked(cell, ',', number))
        return doubtful ? NUMBER_MAYBE_COMMA : strpbrk(cell, ".,") ? NUMBER_COMMA : NUMBER_PLAIN;
    return read_marked(cell, '.', number) ? NUMBER_POINT : NUMBER_NONE;
}
