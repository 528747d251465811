/* Variants as users name them: "het=1 deficient=0", with spaces or commas, and in any order. */
#ifndef SCCE_PLAN_VARIANT_H
#define SCCE_PLAN_VARIANT_H

#include "study/plan/study.h"
#include "study/plan/variant_keys.h"

typedef struct {
    const char *key, *value;
    size_t variant; /* its number in the list */
} variant_setting;

/* Neighbours with the same key are alternatives, as in "pi=0.2,pi=0.5" or "pi=0.2,0.5". A key that
 * comes back later starts another variant, as a semicolon does. */
typedef struct {
    variant_setting *settings;
    size_t count;
} variant_list;

/* Bad input, which lists the study's variants, if no cell has one of the settings. */
bool variants_read(variant_list *out, const study *plan, const char *typed, arena *memory,
                   problem *why);

/* The settings of a cell's label. Failure shows in `memory`. */
variant_list variants_of(const cell *at, arena *memory);

/* A cell fits in part if it lacks some of the keys, as FE lacks `proxy`, and has the rest right. */
typedef enum { FITS_NOT, FITS_IN_PART, FITS_WHOLLY } variant_fit;

variant_fit variants_fit(const variant_list *wanted, const cell *at);

#endif
