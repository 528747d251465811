/* The keys and values by which variants and labels name a setting. */
#ifndef SCCE_PLAN_VARIANT_KEYS_H
#define SCCE_PLAN_VARIANT_KEYS_H

#include "study/config/keys.h"

/* The keys of an experiment, beside its parameters, that choose a design. */
extern const key_id variant_design_keys[4];

/* Equal as words, as numbers, or as switches. */
bool variant_same_value(const char *ours, const char *typed);

#endif
