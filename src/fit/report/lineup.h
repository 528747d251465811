/* Fits that are to stand side by side, and the settings of their table. */
#ifndef SCCE_REPORT_LINEUP_H
#define SCCE_REPORT_LINEUP_H

#include "fit/report/entries.h"

/* One result of a fit. */
typedef struct {
    const char *label; /* of the fit; or NULL */
    entry *entries;
    size_t count;
} lineup_column;

typedef enum { BELOW_SE, BELOW_CI, BELOW_P, BELOW_COUNT } below_part;

/* Start with {0}, and free its memory afterwards. It keeps copies of what it is given. */
typedef struct {
    lineup_column *columns;
    size_t count;
    const char *title;
    bool stars, has_digits;
    int digits;
    unsigned below; /* a bit for each below_part; 0 for the standard error */
    arena memory;
} lineup;

/* A column for each result in a frame of entries. */
bool lineup_add(lineup *fits, const frame *entries, const char *label, problem *why);

/* "stars", "digits", "below" or "title"; a message leaves the name out. */
bool lineup_set(lineup *fits, const char *name, const char *value, problem *why);

/* Of a regressor or an outcome in the columns so far. Rows that get one name become one row. */
bool lineup_rename(lineup *fits, const char *name, const char *label, problem *why);

#endif
