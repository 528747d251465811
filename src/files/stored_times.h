/* The dates of Stata, SPSS and SAS: numbers that a display format gives their meaning. */
#ifndef SCCE_FILES_STORED_TIMES_H
#define SCCE_FILES_STORED_TIMES_H

#include "base/text.h"
#include "files/signatures.h"

/* All zero for a plain number. */
typedef struct {
    char period; /* h, q, m or w, where it counts those since 1960 */
    double per_day;
    int first_day;
    bool has_leap_seconds;
} time_coding;

time_coding time_coding_of(file_kind kind, const char *format);

/* Appends a label that the time column takes; nothing for a missing value. */
void time_coding_spell(const time_coding *coding, double number, text *out);

#endif
