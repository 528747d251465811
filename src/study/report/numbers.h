/* How a statistic is printed. */
#ifndef SCCE_REPORT_NUMBERS_H
#define SCCE_REPORT_NUMBERS_H

#include "format/table.h"
#include "study/summary/summary.h"

enum { MOST_LISTED_STATISTICS = 100 };

/* The first two are scaled. An error is anything in the estimate's units. */
typedef enum { AN_ERROR, A_RATE, A_RATIO, A_MEAN, A_SETTING } number_kind;

typedef struct {
    double scale;
    unsigned char digits[MOST_LISTED_STATISTICS]; /* one for all, or one for each */
    size_t digit_count;
} number_style;

/* Either text may be NULL. */
bool number_style_read(number_style *out, const char *scale, const char *digits, problem *why);

/* A statistic, and how to print it. */
typedef struct {
    statistic found;
    number_kind kind;
    double size;      /* of what it is part of, which chooses between 0.0001 and 1.00e-04 */
    int decimals;     /* if not those of its kind */
    size_t listed_as; /* its place in a list of digits */
} figure;

static inline double number_scale(const number_style *style, number_kind kind) {
    return kind <= A_RATE ? style->scale : 1;
}

/* The decimals that the user asked for, or -1. */
int number_digits(const number_style *style, size_t listed_as);

/* Each adds a cell: the value with its mark, and any error in brackets; or only that error. */
void number_add(table *sheet, const number_style *style, figure shown, bool with_error,
                const char *mark);
void number_add_error(table *sheet, const number_style *style, figure shown);

/* Unscaled, and with those decimals unless `size` would vanish or sprawl in them. */
void report_number(table *sheet, statistic found, double size, int decimals, bool with_error,
                   const char *mark);

#endif
