/* A formula multiplied out into a sum of lagged series, so that its spelling no longer shows. */
#ifndef SCCE_SAMPLE_LAG_FORM_H
#define SCCE_SAMPLE_LAG_FORM_H

#include "fit/sample/variable.h"

enum { MOST_LAG_TERMS = 32 };

/* A series is a product of columns and of functions' values, known by the sums of their hashes. */
typedef struct {
    double weight;
    uint64_t moving, still; /* of the factors that have a past, and of those that do not */
    size_t lag;             /* the shortest of the former */
} lag_term;

typedef struct {
    size_t count;
    lag_term terms[MOST_LAG_TERMS];
} lag_form;

static inline bool lag_terms_share_series(const lag_term *a, const lag_term *b) {
    return a->moving == b->moving && a->still == b->still;
}

static inline bool lag_term_is_number(const lag_term *part) {
    return !part->moving && !part->still;
}

/* `is_still` says of each input whether it equals its own lags. Lags count from `origin` periods
 * ahead, which is at least the longest lead. False without memory. */
bool lag_form_of(lag_form *out, const variable *bound, const bool *is_still, size_t origin);

bool lag_forms_are_proportional(const lag_form *a, const lag_form *b);

/* c if `change` is c times a difference of some lead of `level`, as D.x is of L.x; otherwise 0. */
double lag_form_change_in(const lag_form *change, const lag_form *level);

bool lag_form_is_number(const lag_form *form);

/* The shortest of its terms' lags. */
size_t lag_form_lag(const lag_form *form);

/* The same for two forms if one is a lag of the other. */
uint64_t lag_form_root(const lag_form *form);

/* The sum, or 0 if that is only what rounding leaves. */
double sum_or_zero(double a, double b);

#endif
